"""`hdcdash store`: add rows to a store, search it, or remove rows."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn, get_args

from hdcdash.cli.shared import add_table_flags, positive, progress_bar, source_of
from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.base import RULE
from hdcdash.embeddings.recipe import Recipe
from hdcdash.embeddings.storage import Storage
from hdcdash.predicate import find_column
from hdcdash.stores.faiss_index import INDEXES
from hdcdash.stores.opening import DEFAULT_NAME, open_store
from hdcdash.text import counted


def run(argv: Sequence[str]) -> None:
    args = _parser().parse_args(argv)
    args.run(args)


def _add(args: argparse.Namespace) -> None:
    table = source_of(args).load(args.file)
    print(*(f"{note}\n" for note in table.notes), sep="", end="", file=sys.stderr)
    recipe = args.recipe and Recipe.load(args.recipe)
    if args.key:  # check the name now, so that no store is made with a misspelt key
        args.key = find_column(args.key, table.columns)
    with open_store(args.place, recipe, args.key, args.storage, name=args.name) as store:
        if args.only_its_columns:
            table = table.select([find_column(name, table.columns) for name in store.columns])
        with progress_bar() as progress:
            store.add(table, progress=progress)
        print(f"Wrote {counted(table.n_rows, 'row')}. The store has {len(store):,}.")


def _search(args: argparse.Namespace) -> None:
    with open_store(args.place, name=args.name, index=args.index, effort=args.effort) as store:
        found = store.search(args.where, tau=args.tau, k=args.k)
    if args.out:
        args.out.write_bytes(csv_bytes(found))
    else:  # another program may read this output, so keys aren't escaped for spreadsheets
        found.to_csv(sys.stdout, index=False, lineterminator="\n")


def _remove(args: argparse.Namespace) -> None:
    with open_store(args.place, name=args.name) as store:
        n_removed = store.remove(args.keys)
        asked = counted(len(set(args.keys)), "key")
        print(f"Removed {counted(n_removed, 'row')}, for {asked}. The store has {len(store):,}.")


def _tau(text: str) -> Any:
    try:
        return text if text in RULE.choices else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError("expected a number, advised or separating.") from None


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Exit with the error, cut short before any password.

        argparse quotes a stray argument, which may be a database address with a password in it.
        """
        super().error(re.sub(r"(://|password\s*=).*", r"\1…", message, flags=re.DOTALL))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="hdcdash store", description="Keep rows by key, and search them.")
    actions = parser.add_subparsers(required=True)
    add = actions.add_parser("add", help="insert rows, or replace them by key")
    search = actions.add_parser("search", help="print keys and scores as CSV, the best first")
    remove = actions.add_parser("remove", help="remove rows by key")
    for action, work in ((add, _add), (search, _search), (remove, _remove)):
        action.set_defaults(run=work)
        action.add_argument("place", metavar="PLACE", help="a folder, or a PostgreSQL address")
        action.add_argument(
            "--name", default=DEFAULT_NAME, help="the store's name (default: %(default)s)"
        )
    add_table_flags(add)
    add.add_argument(
        "--only-its-columns",
        action="store_true",
        help="leave out the file's columns that the store doesn't have",
    )
    new = add.add_argument_group("options for making a new store")
    new.add_argument("--recipe", type=Path, metavar="FILE", help="recipe.json")
    new.add_argument("--key", metavar="COLUMN", help="the column that identifies each row")
    new.add_argument(
        "--storage",
        choices=get_args(Storage),
        help="the form in which vectors are kept (default: float32)",
    )
    search.add_argument("where", metavar="PREDICATE", help='such as "origin = JFK"')
    search.add_argument(
        "--tau",
        type=_tau,
        help="the threshold: a number, advised or separating (the default without -k)",
    )
    search.add_argument(
        "-k",
        "--k",
        type=positive,
        help="return the best K rows, or with --tau the best K above that threshold",
    )
    search.add_argument(
        "--index",
        choices=INDEXES,
        help="an approximate index to search with (default: an exact scan)",
    )
    search.add_argument(
        "--effort",
        type=positive,
        help="how widely that index searches: a higher effort is slower, and misses fewer rows",
    )
    search.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="write the rows to this CSV file instead, in a form that is safe for spreadsheets",
    )
    remove.add_argument("keys", nargs="+", metavar="KEY", help="the keys of the rows to remove")
    return parser
