"""`hdcdash plan`: find the dimension that a table needs, as the Plan page does, and print it."""

import argparse
import sys
from collections.abc import Sequence

from hdcdash.cli.shared import add_table_flags, progress_bar, source_of
from hdcdash.embeddings.base import RULE
from hdcdash.embeddings.hrr.scoring import ROLES, SCORING
from hdcdash.planning import report
from hdcdash.planning.api import counts_for, plans_for
from hdcdash.planning.plan import PAPER, approaches, recommended
from hdcdash.planning.targets import OPERATORS, Targets, parse_lengths


def run(argv: Sequence[str]) -> None:
    args = _parser().parse_args(argv)
    lengths = parse_lengths(args.lengths)
    targets = Targets(args.f1, args.projection, args.false_rows, lengths, tuple(args.operators))
    table = source_of(args).load(args.file)
    for note in table.notes:
        print(note, file=sys.stderr)
    chosen = approaches(args.roles, args.scoring, args.rule)
    with progress_bar(is_shown=args.verify) as progress:
        counts = counts_for(table, targets)
        plans = plans_for(table, counts, targets, chosen, verify=args.verify, progress=progress)
        progress(1)
    best = recommended(plans)
    shown = [plan for plan in plans if plan is best or plan.approach == PAPER]
    print(report.recommendation(plans, targets))
    if best.dim:
        print(report.in_a_store(plans, targets), end="\n\n")
    if not (thresholds := report.thresholds(shown, targets, table.n_columns)).empty:
        print(thresholds.to_string(float_format="{:.4f}".format), end="\n\n")
    overview = report.overview(plans, table.n_rows)
    print(overview.to_string(index=False, na_rep="", float_format="{:.3f}".format))
    for plan in shown:
        whose = "the paper's method" if plan.approach == PAPER else "beyond the paper"
        print(f"\nWith {plan.name} ({whose}), {report.answer(plan, targets)}.")
        doubts = report.doubts(plan, targets, report.separating_twin(plan, plans))
        print(*report.evidence(plan, targets), *doubts, sep="\n")
        print("F1 by length:", ", ".join(f"{f1:.3f} at n = {n}" for n, f1 in plan.f1.items()))
        for text in report.departures(plan):
            print(text.replace("**", ""))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hdcdash plan",
        description="Find the smallest dimension at which HRR meets these targets on a table, "
        "for the worst of the predicate lengths.",
    )
    add = parser.add_argument
    default = " (default: %(default)s)"
    add(
        "--lengths",
        default="1-4",
        metavar="N[-N]",
        help="the number of conditions in a predicate, or a range of such numbers" + default,
    )
    add(
        "--operators",
        nargs="+",
        choices=OPERATORS,
        default=["="],
        help="the operators that the predicates use (default: =)",
    )
    add("--f1", type=float, default=Targets.f1, help="the lowest acceptable F1" + default)
    add(
        "--projection",
        type=float,
        default=Targets.projection,
        help="the lowest acceptable share of cells that are read back correctly" + default,
    )
    add(
        "--false-rows",
        type=float,
        default=Targets.false_rows,
        help="the most rows that may be retrieved, on average, when no row matches" + default,
    )
    for option in (ROLES, SCORING, RULE):
        about = f"the {option.label.lower()} to plan for, where any takes the cheapest{default}"
        add(f"--{option.name}", choices=[*option.choices, "any"], default="any", help=about)
    add(
        "--verify",
        action="store_true",
        help="measure each plan, and raise its dimension until it meets the targets",
    )
    add_table_flags(parser)
    return parser
