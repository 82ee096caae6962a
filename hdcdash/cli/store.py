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
    if args.key:  # before a store is made with a slip in its key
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
    else:  # for another program, which must get each key as it is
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
        """It quotes a stray argument, which may be an address with a password."""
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
        action.add_argument("--name", default=DEFAULT_NAME, help="(default: %(default)s)")
    add_table_flags(add)
    add.add_argument("--only-its-columns", action="store_true", help="leave out the file's others")
    new = add.add_argument_group("to make the store")
    new.add_argument("--recipe", type=Path, metavar="FILE", help="recipe.json")
    new.add_argument("--key", metavar="COLUMN", help="that tells the rows apart")
    new.add_argument("--storage", choices=get_args(Storage), help="(default: float32)")
    search.add_argument("where", metavar="PREDICATE")
    search.add_argument("--tau", type=_tau, help="a number, advised or separating (the default)")
    search.add_argument(
        "-k", "--k", type=positive, help="the best K rows, of those above any --tau"
    )
    search.add_argument("--index", choices=INDEXES, help="approximate (default: an exact scan)")
    search.add_argument("--effort", type=positive, help="of that index")
    search.add_argument("--out", type=Path, metavar="FILE", help="a CSV file for spreadsheets")
    remove.add_argument("keys", nargs="+", metavar="KEY")
    return parser
