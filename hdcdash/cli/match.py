"""`hdcdash match`: join two tables where their rows are the same thing."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from hdcdash.cli.shared import positive, progress_bar
from hdcdash.downloads import csv_bytes
from hdcdash.matching import report
from hdcdash.matching.api import match
from hdcdash.matching.links import DIM, PRECISION
from hdcdash.reading import read_table


def run(argv: Sequence[str]) -> None:
    args = _parser().parse_args(argv)
    if args.out.exists() and any(
        p.exists() and args.out.samefile(p) for p in (args.left, args.right)
    ):
        raise ValueError(f"{args.out} is one of the two tables. Choose another --out.")
    if args.out.is_dir() or not args.out.parent.is_dir():
        raise ValueError(f"Can't write {args.out}: it must be a file in a folder that exists.")
    left, right = read_table(args.left), read_table(args.right)
    for path, table in ((args.left, left), (args.right, right)):
        print(*(f"{path.name}: {note}\n" for note in table.notes), sep="", end="", file=sys.stderr)
    left = left.sample(args.rows or left.n_rows, args.seed)
    columns = args.columns and [
        text if text in left.columns else _pair(text) for text in args.columns
    ]
    with progress_bar() as progress:
        links = match(
            left,
            right,
            columns,
            args.dim,
            args.seed,
            args.precision,
            relationship=args.relationship,
            progress=progress,
        )
    args.out.write_bytes(csv_bytes(report.joined(links)))
    print("Matched on", ", ".join(a if a == b else f"{a} = {b}" for a, b in links.columns))
    print(report.verdict(links), report.relationship(links), report.ASSUMPTIONS, sep="\n")
    print(f"Every left row is in {args.out}, with its verdict and its partner.")


def _pair(text: str) -> tuple[str, str]:
    left, _, right = text.partition("=")
    return left, right or left


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hdcdash match",
        description="Find which rows of two tables are the same thing, without labels.",
    )
    add = parser.add_argument
    add("left", type=Path, metavar="LEFT", help="the table whose rows each get a verdict")
    add("right", type=Path, metavar="RIGHT", help="the table in which their partners are sought")
    add(
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help="the CSV file to write the joined table to",
    )
    add(
        "--columns",
        nargs="+",
        metavar="NAME[=NAME]",
        help="the columns to match on, as LEFT=RIGHT where their names differ (default: detected)",
    )
    add(
        "--precision",
        type=float,
        default=PRECISION,
        help="the target precision of the matches (default: %(default)s)",
    )
    add(
        "--relationship",
        choices=report.RELATIONSHIPS,
        help="whether several left rows may match one right row (default: detected)",
    )
    add(
        "--dim",
        type=int,
        default=DIM,
        help="the dimension of the vectors that find candidate pairs (default: %(default)s)",
    )
    add("--seed", type=int, default=0, help="draws the random vectors and any sample")
    add("--rows", type=positive, metavar="N", help="match only a random sample of N rows of LEFT")
    return parser
