"""Query a table through its row vectors, with thresholds that come from theory.

The public API is what `api.py` and docs/api.md list. Everything else is internal. It is imported
when one of its names is first used, so that a page of the dashboard loads only what it needs.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

__version__ = "0.5.0"

if TYPE_CHECKING:
    from hdcdash.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if find_spec(f"hdcdash.{name}"):  # a module such as `theory`, which needs none of the rest
            return import_module(f"hdcdash.{name}")
        api = import_module("hdcdash.api")
        if name not in (*api.__all__, "__all__"):
            raise AttributeError(f"module 'hdcdash' has no attribute {name!r}")
        return getattr(api, name)

    def __dir__() -> list[str]:
        return import_module("hdcdash.api").__all__
