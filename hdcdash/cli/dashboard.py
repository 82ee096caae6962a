"""`hdcdash [FILE ...]`: start the dashboard, with those tables on offer to every visitor."""

import argparse
import os
import re
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from urllib.parse import urlencode

from hdcdash import __version__
from hdcdash.reading.samples import SERVED, serve
from hdcdash.table import TableError
from hdcdash.text_models.registry import SETTING, offers

_STREAMLITS_FLAG = re.compile(r"--\w+(\.\w+)+")  # such as --server.port. Each takes one value


def run(args: Sequence[str], other_usages: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="hdcdash",
        allow_abbrev=False,
        usage="\n       ".join(["hdcdash [FILE ...] [--server.port PORT ...]", *other_usages]),
        description="Open the dashboard. Options such as --server.port are passed to Streamlit.",
        epilog="Each command has a --help of its own.",
    )
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="a table that every visitor can see, and that links can name. The dashboard opens on "
        "the first file",
    )
    parser.add_argument("--version", action="version", version=f"hdcdash {__version__}")
    parser.add_argument(
        "--model",
        action="append",
        default=[],
        help="one more sentence model for the pages to offer: a name on Hugging Face, or a folder",
    )
    ours, for_streamlit = _split(args)
    own = parser.parse_intermixed_args(ours)
    os.environ[SETTING] = ",".join([os.environ.get(SETTING, ""), *own.model])
    try:
        offers()
        for path in dict.fromkeys(own.files):
            _serve(path)
    except ValueError as error:
        parser.error(str(error))
    from hdcdash.ui.launch import launch  # Streamlit is slow to import

    launch(for_streamlit)


def _split(args: Sequence[str]) -> tuple[list[str], list[str]]:
    """Split the arguments into our own, and Streamlit's flags with their values.

    Otherwise argparse would take the value of a Streamlit flag for a file.
    """
    ours, theirs, rest = [], [], iter(args)
    for arg in rest:
        flag, has_value, _ = arg.partition("=")
        if arg == "--":  # Streamlit reads no more flags after this
            theirs += [arg, *rest]
        elif _STREAMLITS_FLAG.fullmatch(flag):
            theirs += [arg] if has_value else [arg, *islice(rest, 1)]
        else:
            ours.append(arg)
    return ours, theirs


def _serve(path: Path) -> None:
    """Offer a file to every visitor, and print how it was read and how a link names it."""
    if not path.exists():
        raise ValueError(f"there is no command or file called {str(path)!r}.")
    try:
        name = serve(path)
    except TableError as error:
        raise ValueError(f"couldn't read {path}. {error}") from error
    link = f"?{urlencode({'sample': name})}"
    print(f"Every visitor can see {SERVED[name].title}, at {link}", flush=True)
    for note in SERVED[name].table.notes:
        print(f"  {note}", flush=True)
