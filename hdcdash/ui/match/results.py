"""The verdict, the thresholds and the two charts."""

from functools import partial

import streamlit as st

from hdcdash.charts.matching import estimated_curves, lead_histogram
from hdcdash.matching import report
from hdcdash.matching.columns import Pairing
from hdcdash.matching.links import NO_MATCH, Links
from hdcdash.matching.truth import Truth
from hdcdash.text import counted, listed, quoted, rate, shortened
from hdcdash.ui.controls import linked
from hdcdash.ui.match.setup import CODES, similarity_of
from hdcdash.ui.match.state import state_of
from hdcdash.ui.match.tables import Inputs
from hdcdash.ui.state import Tab
from hdcdash.ui.widgets import chart, heading, literal


def verdict_panel(inputs: Inputs, pairing: Pairing, links: Links) -> None:
    pairs = [
        f"{shortened(a if a == b else f'{a} ↔ {b}')} ({similarity_of(inputs, pairing, (a, b)):.2f})"
        for a, b in links.columns
    ]
    left, right = map(quoted, inputs.names)
    if inputs.left.n_rows < inputs.whole_left.n_rows:
        left = (
            f"A random sample of {inputs.left.n_rows:,} of "
            f"the {inputs.whole_left.n_rows:,} rows of {left}"
        )
    with st.container(key="verdict", gap="xsmall"):
        st.info(report.verdict(links), icon=":material/join_inner:")
        basis = (
            f"{left} against the {counted(links.right.n_rows, 'row')} of {right}, "
            f"on {listed(pairs, 6)}."
        )
        st.caption(f"{literal(basis)} {report.ASSUMPTIONS}")
    if warnings := list(report.warnings(links)):
        st.warning("  \n".join(warnings), icon=":material/warning:")


def threshold_panel(tab: Tab, inputs: Inputs, links: Links, truth: Truth | None) -> None:
    state, work = state_of(tab), inputs.work
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            "Target precision",
            0.5,
            1.0,
            step=0.01,
            width=150,
            help=(
                "Pairs are called a match where a cautious estimate of "
                "their precision reaches this."
            ),
            **linked("precision", state.precision, partial(setattr, state, "precision")),
        )
        link = linked("match_tau", round(links.cut, 3), partial(setattr, work, "tau"))
        st.slider(
            "Your τ: under it, a pair is no match", 0.0, 1.0, step=0.001, format="%.3f", **link
        )
        st.button("Advised", key="advised_tau", on_click=setattr, args=(work, "tau", None))
        st.markdown(_figures(links, truth), width="content")


def _figures(links: Links, truth: Truth | None) -> str:
    hopeful, lines = links.candidates.hopeful, []
    if hopeful.is_possible:
        curve = hopeful.curve([links.cut])
        lines.append(("Estimated", curve.precision[0], curve.recall[0], curve.f1[0]))
    if truth:
        c = truth.confusion(links.candidates.pairs, links.verdicts != NO_MATCH)
        lines.append(("Measured", c.precision, c.recall, c.f1))
    return "  \n".join(
        f"{name}: precision **{rate(p)}**, recall **{rate(r)}**, F1 **{rate(f)}**"
        for name, p, r, f in lines
    )


def charts_panel(inputs: Inputs, links: Links, truth: Truth | None) -> None:
    left, right = st.columns(2)
    with left, st.container(border=True, gap=None):
        heading(
            "Candidates, and what non-matches score",
            "A candidate is two rows that are each other's nearest. Its lead is 0 if the "
            "runners-up are as near, and 1 if the rows are identical. The cautious line comes from "
            "the nearest pairs within each table, and the hopeful one from those left once every "
            "candidate is parted.",
        )
        chart(lead_histogram(links, truth), "histogram", "Histogram of the candidates' leads")
    with right, st.container(border=True, gap=None):
        heading(
            "Estimated quality against τ",
            "The estimates need no labels, and are hopeful. Estimated recall counts only the true "
            "pairs that are candidates, where measured recall counts them all.",
        )
        chart(estimated_curves(links, truth), "f1", "Estimated F1, precision and recall at each τ")
    remarks = ["A pair above both advised lines is a match, and one between them is possible."]
    remarks = remarks * (None not in (links.cautious_tau, links.hopeful_tau))
    remarks += [CODES] * (inputs.is_the_sample and bool(truth))
    if links.cautious_tau is None and links.candidates.cautious.is_possible:
        remarks.append(
            "No τ reaches the target precision by the cautious estimate: rows within one table are "
            "as alike as these pairs. Check a sample, to learn how good the possible pairs are."
        )
    if remarks:
        st.caption(" ".join(remarks))
