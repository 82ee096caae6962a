"""The `hdcdash` command: the dashboard, or `hdcdash experiment` for a study without it."""

import argparse
import codecs
import io
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from hdcdash.embeddings.budget import Size
from hdcdash.embeddings.registry import METHODS, OPTIONS, variants
from hdcdash.study import summaries
from hdcdash.study.folder import NEWER, continue_in, open_folder, results_file
from hdcdash.study.grid import N_SEEDS, Grid
from hdcdash.study.results import RESULTS, ResultsError, Setup
from hdcdash.study.source import Source
from hdcdash.table import Table
from hdcdash.text import counted, duration

_PLAIN = str.maketrans({"τ": "tau", "≠": "!=", "×": "x", "“": '"', "”": '"', "…": "...", "−": "-"})


def main(argv: Sequence[str] | None = None) -> int:
    _print_anything()
    args = list(sys.argv[1:] if argv is None else argv)
    if args[:1] == ["experiment"]:
        return _experiment(args[1:])
    parser = argparse.ArgumentParser(
        prog="hdcdash",
        usage="hdcdash [--server.port PORT ...]\n       hdcdash experiment FILE --out DIR [...]",
        description="Open the dashboard. Options such as --server.port go on to Streamlit.",
        epilog="`hdcdash experiment --help` describes the study without a browser.",
    )
    _, for_streamlit = parser.parse_known_args(args)
    if args and not args[0].startswith("-"):
        parser.error(f"there is no command {args[0]!r}. Upload files in the dashboard.")
    from hdcdash.ui.launch import launch  # Streamlit is slow to import

    launch(for_streamlit)
    return 0


def _print_anything() -> None:
    """A legacy code page lacks τ, and much of users' text. Spell those out rather than fail."""

    def spelt_out(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = error.object[error.start : error.end].translate(_PLAIN)
        return text.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("hdcdash", spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="hdcdash")


def _experiment(argv: Sequence[str]) -> int:
    parser = _experiment_parser()
    args = parser.parse_args(argv)
    given = {name for name, value in vars(args).items() if value is not None}
    if args.settings and given - {"file", "out", "settings"}:
        parser.error("--settings decides the table and the grid, so it takes no other option.")
    try:
        table, setup = _from_settings(args) if args.settings else _from_flags(args)
        _run(table, setup, args.out)
    except (ValueError, OSError, argparse.ArgumentTypeError) as error:
        print(f"hdcdash: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped. The same command goes on from here.", file=sys.stderr)
        return 130
    return 0


def _experiment_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hdcdash experiment",
        description="Run the paper's study on a table: by default its full grid. "
        "An interrupted run resumes, and the Experiments page opens the results.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, .csv.gz, .xlsx or Parquet")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where results go")
    parser.add_argument("--settings", type=Path, metavar="JSON", help="repeat a saved study")
    grid = parser.add_argument_group("the grid (lists are separated by spaces or commas)")
    lists = {
        "methods": f"of {', '.join(METHODS)} (default: all)",
        "dims": "dimensions (default: the paper's for each method)",
        "m": "table widths: the first m columns (default: every m)",
        **{o.name: f"of {', '.join(o.choices)} (default: {o.default})" for o in OPTIONS},
    }
    for name, meaning in lists.items():
        grid.add_argument(f"--{name}", nargs="+", help=meaning)
    grid.add_argument("--seeds", type=_positive, metavar="N", help=f"how many (default: {N_SEEDS})")
    table = parser.add_argument_group("the table (default: all of it, as detected)")
    table.add_argument("--rows", type=_positive, metavar="N", help="a random sample of N rows")
    table.add_argument("--encoding")
    table.add_argument("--delimiter")
    table.add_argument("--header", type=int, metavar="LINE", help="0 if there is no header")
    table.add_argument("--sheet")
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

    methods = [name.lower() for name in values("methods")] or list(METHODS)
    if unknown := set(methods) - set(METHODS):
        raise ValueError(f"there is no method {min(unknown)!r}. Choose from {', '.join(METHODS)}.")
    dims = sorted(map(_positive, values("dims")))
    chosen = {option.name: values(option.name) or [option.default] for option in OPTIONS}
    models = tuple(
        spec
        for key, method in METHODS.items()
        if key in methods
        for spec in variants(key, dims or method.study_dims, chosen)
    )
    reading = {name: getattr(args, name) for name in ("encoding", "delimiter", "sheet")}
    reading["header"] = "auto" if args.header is None else args.header or None
    source = Source(args.file.name, reading, n_rows=args.rows)
    table = source.load(args.file)
    grid = replace(Grid.full(table), models=models, n_seeds=args.seeds or N_SEEDS)
    if ms := sorted(map(_positive, values("m"))):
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
        with tqdm(total=1, mininterval=1, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:
            continue_in(folder, table, so_far, lambda f: bar.update(min(f, 1) - bar.n))
    print(summaries.as_text(open_folder(folder, setup).frame))
    print(f"\nThe results are in {folder}. The Experiments page opens its two files.")
    if results_file(folder).name == NEWER:
        print(
            f"Another program has {RESULTS} open, so the whole results are in {NEWER}. "
            "Close it, and the same command moves them into place."
        )


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}.")
    return int(text)
