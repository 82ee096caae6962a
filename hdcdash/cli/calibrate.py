"""`hdcdash calibrate`: find one τ for the queries to come, or check a saved τ."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from hdcdash import theory
from hdcdash.blocks import parts_of
from hdcdash.calibration import report
from hdcdash.calibration.best_rows import best_rows
from hdcdash.calibration.checking import check
from hdcdash.calibration.columns import likely_answer, likely_query, named_columns
from hdcdash.calibration.doubts import filter_hints, sample_doubts
from hdcdash.calibration.judged import Judged, judged_by_answers
from hdcdash.calibration.result import Calibration
from hdcdash.calibration.sample import Sample, sample_of
from hdcdash.cli.shared import progress_bar
from hdcdash.embeddings.base import warn_of
from hdcdash.embeddings.hybrid.model import Hybrid
from hdcdash.embeddings.hybrid.recipe import HybridRecipe
from hdcdash.embeddings.recipe import Recipe
from hdcdash.predicate import find_column
from hdcdash.reading import read_table
from hdcdash.table import Table
from hdcdash.text import quoted
from hdcdash.text_models.registry import DEFAULT_ENCODER
from hdcdash.values.prose import likely_searched
from hdcdash.values.runs import joined, with_joined_vectors


def run(argv: Sequence[str]) -> int:
    args = _parser().parse_args(argv)
    if args.check:
        return _check(args)
    _refuse_to_overwrite(args.out)
    table, meaning, sample = _read(args)
    theory.most_wrong_answers(len(sample), args.wrong, args.confidence)
    found = Calibration(_judged(args, table, meaning, sample), args.wrong, args.confidence)
    found.recipe.save(args.out)
    print(report.verdict(found), report.ASSUMPTION, "", report.basis(found), sep="\n")
    print(report.more_queries(found), report.units_sentence(found), sep="\n")
    print(report.LABEL, report.PRICE)
    for hint in filter_hints(found.judged.best):
        print(hint)
    print(f"Wrote {args.out}.")
    return 0


def _check(args: argparse.Namespace) -> int:
    """Try a saved recipe's τ on these queries, and return 1 if it has become worse, or else 0.

    The recipe supplies any column or model that the flags don't name.
    """
    recipe = Recipe.load(args.check)
    if not (isinstance(recipe, HybridRecipe) and recipe.promise and recipe.tau is not None):
        raise ValueError(f"{args.check} has no calibrated τ. Run without --check to find one.")
    promise = recipe.promise
    args.meaning, args.query = args.meaning or recipe.meaning, args.query or promise.query
    args.answer, args.filters = args.answer or promise.answer, args.filters or promise.filters
    if recipe.model and not args.model:
        args.model, args.prefixes = recipe.model, args.prefixes or recipe.prefixes
    judged = _judged(args, *_read(args))
    today = judged.best.recipe
    if (today.model, today.revision) != (recipe.model, recipe.revision):
        then, now = (
            f"{x.model or 'own vectors'} {(x.revision or '')[:7]}" for x in (recipe, today)
        )
        print(f"The model has changed, from {then.strip()} to {now.strip()}.")
    result = check(promise, recipe.tau, judged)
    print(*result.sentences, sep="\n")
    print(
        "Calibrate again." if result.is_worse else "These queries show no need to calibrate again."
    )
    return int(result.is_worse)


def _read(args: argparse.Namespace) -> tuple[Table, str, Sample]:
    table, queries = _table(args.table, args.meaning), _table(args.queries, args.query)
    meaning = find_column(args.meaning, table.columns) if args.meaning else likely_searched(table)
    query = args.query or likely_query(table, meaning, queries)
    answer = args.answer or likely_answer(table, queries, query)
    if not answer:
        raise ValueError(
            "No column of the queries seems to hold the table's answers. Name it with --answer. "
            "Queries without answers can be marked on the dashboard's Plan page."
        )
    pair = answer if len(answer) > 1 else answer[0]
    columns = named_columns(table, meaning, queries, query, pair, args.filters)
    assert columns.answer
    print(
        f"Searching {quoted(meaning)} for the queries' {quoted(columns.query)}. A row is right if "
        f"its {quoted(columns.answer[0])} is the query's {quoted(columns.answer[1])}.",
        file=sys.stderr,
    )
    return table, meaning, sample_of(queries, columns)


def _table(path: Path, vectors: str | None) -> Table:
    table = read_table(path)
    for note in table.notes:
        print(f"{path.name}: {note}", file=sys.stderr)
    return joined(table, vectors) if vectors else with_joined_vectors(table)


def _judged(args: argparse.Namespace, table: Table, meaning: str, sample: Sample) -> Judged:
    if not len(sample):
        raise ValueError(f"The queries have nothing in {quoted(sample.columns.query)}.")
    reading = {"model": args.model, "prefixes": args.prefixes}
    with progress_bar(is_shown=sys.stderr.isatty()) as progress:
        fitting, searching = parts_of(progress, [table.n_rows, len(sample)])
        model = Hybrid.fit(table, meaning, sample.columns.filters, **reading, progress=fitting)
        best = best_rows(model, sample, searching)
    warn_of(sample_doubts(best))
    return judged_by_answers(best)


def _refuse_to_overwrite(path: Path) -> None:
    try:
        Recipe.load(path)
    except FileNotFoundError:
        if not path.parent.is_dir():
            raise ValueError(f"There is no folder {path.parent} to write the recipe in.") from None
    except ValueError:
        raise ValueError(f"{path} already exists, and is no recipe. Give another --out.") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hdcdash calibrate",
        description="Find one threshold for a search by meaning, from a sample of real queries, "
        "with a promise on the share that get a wrong answer. Columns that aren't named are "
        "guessed.",
    )
    add, default = parser.add_argument, " (default: %(default)s)"
    add("table", type=Path, metavar="TABLE", help="the table to search")
    add(
        "queries",
        type=Path,
        metavar="QUERIES",
        help="a file of queries and their right answers, left empty where the table has none",
    )
    add("--meaning", metavar="COLUMN", help="the table's column of text or vectors to search")
    add("--query", metavar="COLUMN", help="the queries' column of text or vectors")
    add(
        "--answer",
        nargs="+",
        metavar="COLUMN",
        help="the column of answers: one name for both files, or the table's and then the queries'",
    )
    add(
        "--filters",
        nargs="+",
        default=(),
        metavar="COLUMN",
        help="columns in which a row must have the same value as the query",
    )
    add(
        "--wrong",
        type=float,
        default=0.05,
        help="the largest share of queries that may get a wrong answer" + default,
    )
    add(
        "--confidence",
        type=float,
        default=0.9,
        help="the confidence with which that share is promised" + default,
    )
    add("--model", help=f"a sentence model's name or folder (default: {DEFAULT_ENCODER})")
    add(
        "--prefixes",
        nargs=2,
        metavar=("QUERY", "ROW"),
        help="the texts to put before each query and each row, for a model that expects them",
    )
    add("--out", type=Path, default=Path("recipe.json"), help="the recipe to write" + default)
    add(
        "--check",
        type=Path,
        metavar="RECIPE",
        help="check this recipe's τ instead of finding one, and exit with 1 if its answers have "
        "become worse by more than chance",
    )
    return parser
