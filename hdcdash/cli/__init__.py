"""The `hdcdash` command: the dashboard, or one of its jobs without a browser."""

import argparse
import codecs
import io
import sys
import warnings
from collections.abc import Callable, Sequence

from tqdm import tqdm

from hdcdash.cli import calibrate, dashboard, experiment, match, plan, store
from hdcdash.table import DataWarning

Run = Callable[[Sequence[str]], int | None]  # a subcommand, which returns its exit status or None

COMMANDS: dict[str, tuple[Run, str, str]] = {
    "experiment": (experiment.run, "FILE --out DIR", "run the paper's study on a table"),
    "plan": (plan.run, "FILE", "find the dimension that a table needs"),
    "calibrate": (calibrate.run, "TABLE QUERIES", "find one τ for the queries to come"),
    "match": (match.run, "LEFT RIGHT --out FILE", "match the rows of two tables"),
    "store": (store.run, "add|search|remove PLACE", "keep rows in a vector store"),
}
_PLAIN = str.maketrans({"τ": "tau", "≠": "!=", "×": "x", "“": '"', "”": '"', "…": "...", "−": "-"})


def main(argv: Sequence[str] | None = None) -> int:
    _print_anything()
    args = list(sys.argv[1:] if argv is None else argv)
    if not args or args[0] not in COMMANDS:
        usages = [
            f"{f'hdcdash {name} {usage}':40}{what}" for name, (_, usage, what) in COMMANDS.items()
        ]
        dashboard.run(args, usages)
        return 0
    try:
        with warnings.catch_warnings(action="default", category=DataWarning):
            warnings.showwarning = _print_warning
            return COMMANDS[args[0]][0](args[1:]) or 0
    except (ValueError, OSError, ImportError, argparse.ArgumentTypeError) as error:
        print(f"hdcdash: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130


def _print_warning(message: Warning | str, *where: object, **more: object) -> None:
    tqdm.write(f"Warning: {message}", file=sys.stderr)  # unlike print, it spares a progress bar


def _print_anything() -> None:
    """Make stdout and stderr spell out any character that they can't encode, instead of failing.

    A legacy code page lacks τ, and many of the characters in users' text.
    """

    def spelt_out(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = error.object[error.start : error.end].translate(_PLAIN)
        return text.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("hdcdash", spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hdcdash")
