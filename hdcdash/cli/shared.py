"""What the commands share: the flags for a table, and a progress bar."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from hdcdash.blocks import Progress
from hdcdash.reading.delimited.dialects import QUOTINGS
from hdcdash.study.source import Source


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="the table: CSV, a workbook, Parquet, JSON Lines or .npy",
    )
    table = parser.add_argument_group("reading the table (default: all rows, format detected)")
    table.add_argument("--rows", type=positive, metavar="N", help="use a random sample of N rows")
    table.add_argument("--encoding", help="the text's encoding, such as utf-8 or cp1252")
    table.add_argument(
        "--delimiter", help="what separates the fields: a character, a space or several characters"
    )
    table.add_argument(
        "--quoting", choices=QUOTINGS, help="how a field with a delimiter in it is quoted"
    )
    table.add_argument(
        "--drop-rows",
        type=positive,
        nargs="+",
        metavar="N",
        help="the rows to leave out, by the numbers that the notes on the file give them",
    )
    table.add_argument(
        "--header",
        type=int,
        metavar="LINE",
        help="the header's line number, or 0 if there is no header",
    )
    table.add_argument("--sheet", help="the name of a workbook's sheet")


def source_of(args: argparse.Namespace) -> Source:
    reading = {name: getattr(args, name) for name in ("encoding", "delimiter", "sheet")}
    reading["header"] = "auto" if args.header is None else args.header or None
    reading |= {name: value for name in ("quoting", "drop_rows") if (value := getattr(args, name))}
    return Source(args.file.name, reading, n_rows=args.rows)


@contextmanager
def progress_bar(*, is_shown: bool = True) -> Iterator[Progress]:
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    with tqdm(total=1, mininterval=1, bar_format=layout, disable=not is_shown) as bar:
        yield lambda fraction: bar.update(min(fraction, 1) - bar.n)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}.")
    return int(text)
