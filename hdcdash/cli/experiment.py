"""`hdcdash experiment`: run the paper's study on a table, and save the results in a folder."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hdcdash.cli.shared import add_table_flags, positive, progress_bar, source_of
from hdcdash.embeddings.budget import Size
from hdcdash.embeddings.registry import OPTIONS, studied, variants
from hdcdash.study import summaries
from hdcdash.study.folder import NEWER, continue_in, open_folder, results_file
from hdcdash.study.grid import N_SEEDS, Grid
from hdcdash.study.results import RESULTS, ResultsError, Setup
from hdcdash.table import Table
from hdcdash.text import counted, duration


def run(argv: Sequence[str]) -> None:
    parser = _parser()
    args = parser.parse_args(argv)
    given = {name for name, value in vars(args).items() if value is not None}
    if args.settings and given - {"file", "out", "settings"}:
        parser.error("--settings decides the table and the grid, so it takes no other option.")
    table, setup = _from_settings(args) if args.settings else _from_flags(args)
    try:
        _run(table, setup, args.out)
    except KeyboardInterrupt:
        print("Run the same command again to resume the study.", file=sys.stderr)
        raise


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hdcdash experiment",
        description="Run the paper's study on a table: by default its full grid. "
        "An interrupted run resumes, and the Experiments page opens the results.",
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="DIR", help="the folder for the results"
    )
    parser.add_argument(
        "--settings",
        type=Path,
        metavar="JSON",
        help="repeat the study that this settings file describes",
    )
    grid = parser.add_argument_group("the grid (lists are separated by spaces or commas)")
    lists = {
        "methods": f"any of {', '.join(studied())} (default: the paper's methods)",
        "dims": "the dimensions to try (default: the paper's for each method)",
        "m": "the table widths to try, each using the first m columns (default: every m)",
        **{o.name: f"any of {', '.join(o.choices)} (default: {o.default})" for o in OPTIONS},
    }
    for name, meaning in lists.items():
        grid.add_argument(f"--{name}", nargs="+", help=meaning)
    grid.add_argument(
        "--seeds", type=positive, metavar="N", help=f"the number of seeds (default: {N_SEEDS})"
    )
    add_table_flags(parser)
    return parser


def _from_settings(args: argparse.Namespace) -> tuple[Table, Setup]:
    setup = Setup.from_json(args.settings.read_bytes())
    table = setup.source.load(args.file)
    if table.fingerprint != setup.fingerprint:
        raise ResultsError(f"{args.file} isn't the table of that study, {setup.source.file}.")
    return table, setup


def _from_flags(args: argparse.Namespace) -> tuple[Table, Setup]:
    def values(name: str) -> list[str]:
        return list(dict.fromkeys(",".join(getattr(args, name) or []).replace(",", " ").split()))

    of_the_paper = [key for key, method in studied().items() if method.study_dims]
    methods = [name.lower() for name in values("methods")] or of_the_paper
    if unknown := set(methods) - set(studied()):
        raise ValueError(
            f"there is no method {min(unknown)!r}. Choose from {', '.join(studied())}."
        )
    dims = sorted(map(positive, values("dims")))
    chosen = {option.name: values(option.name) or [option.default] for option in OPTIONS}
    models = tuple(
        spec
        for key, method in studied().items()
        if key in methods
        for spec in variants(key, dims or method.study_dims or [method.fixed_dim or 0], chosen)
    )
    source = source_of(args)
    table = source.load(args.file)
    grid = replace(Grid.full(table), models=models, n_seeds=args.seeds or N_SEEDS)
    if ms := sorted(map(positive, values("m"))):
        if ms[-1] > table.n_columns:
            raise ValueError(f"--m {ms[-1]} is more than the table's {table.n_columns} columns.")
        grid = replace(grid, ms=tuple(ms))
    return table, Setup.of(source, table, grid)


def _run(table: Table, setup: Setup, folder: Path) -> None:
    for spec in setup.grid.models:
        spec.check(Size.of(table, m=max(setup.grid.ms)))
    so_far = open_folder(folder, setup)
    done = so_far.done
    left = [seconds for unit, seconds in setup.grid.seconds(table).items() if unit.key not in done]
    for note in table.notes:
        print(note, file=sys.stderr)
    if left:
        plan = f"{counted(len(left), 'embedding')} to go, about {duration(sum(left))} on two cores"
        print(f"{plan}; {len(done)} already done.", file=sys.stderr)
        with progress_bar() as progress:
            continue_in(folder, table, so_far, progress)
    print(summaries.as_text(open_folder(folder, setup).frame))
    print(f"\nThe results are in {folder}. Open both files on the Experiments page.")
    if results_file(folder).name == NEWER:
        print(
            f"Another program has {RESULTS} open, so the whole results are in {NEWER}. "
            "Close that program, and run the same command again to move them into place."
        )
