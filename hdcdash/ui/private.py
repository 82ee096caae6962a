"""All that we use of Streamlit beyond its public API.

If Streamlit drops one of these private parts, only the feature that uses it is lost.
"""

from contextlib import suppress
from importlib import import_module
from typing import Any


def _part(module: str, name: str) -> Any:
    try:
        return getattr(import_module(module), name)
    except (ImportError, AttributeError):
        return None


def _run() -> Any:
    get_run = _part("streamlit.runtime.scriptrunner", "get_script_run_ctx")
    return get_run() if get_run else None


def may_be_fragment_run() -> bool:
    """Is only a fragment running, and not the whole page?

    If we can't tell, the answer is yes. The fragment then repeats a little of the frame's work.
    """
    return bool(getattr(_run(), "fragment_ids_this_run", True))


def drop_upload(file_id: str) -> None:
    """Free Streamlit's own copy of a file now, and not when its tab closes."""
    with suppress(AttributeError, TypeError):
        run = _run()
        run.uploaded_file_mgr.remove_file(run.session_id, file_id)


def share_log(name: str) -> None:
    """Send this logger's lines where Streamlit's go. Otherwise only its errors show."""
    if get_logger := _part("streamlit.logger", "get_logger"):
        get_logger(name)
