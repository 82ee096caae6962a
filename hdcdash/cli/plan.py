"""`hdcdash plan`: the Plan page's answer, as text."""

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
    add("--lengths", default="1-4", metavar="N[-N]", help="conditions in a predicate" + default)
    add("--operators", nargs="+", choices=OPERATORS, default=["="], help="(default: =)")
    add("--f1", type=float, default=Targets.f1, help="at least" + default)
    add("--projection", type=float, default=Targets.projection, help="accuracy, at least" + default)
    add(
        "--false-rows",
        type=float,
        default=Targets.false_rows,
        help="when no row matches, at most" + default,
    )
    for option in (ROLES, SCORING, RULE):
        add(f"--{option.name}", choices=[*option.choices, "any"], default="any", help=default)
    add("--verify", action="store_true", help="measure each plan, and raise it until it passes")
    add_table_flags(parser)
    return parser
