"""The verdict, the settings that change it, and the two charts."""

from functools import partial

import streamlit as st

from hdcdash.charts.matching import lead_histogram, precision_curves
from hdcdash.matching import report
from hdcdash.matching.fields.columns import Pairing
from hdcdash.matching.links import MATCH, NO_MATCH, POSSIBLE, Links
from hdcdash.matching.truth import Truth
from hdcdash.text import counted, listed, quoted, rate, shortened
from hdcdash.thresholds.marks import Marking
from hdcdash.ui.match.review import joined_button
from hdcdash.ui.match.setup import CODES, truth_basis
from hdcdash.ui.match.state import state_of
from hdcdash.ui.match.tables import Inputs
from hdcdash.ui.session.mirrors import linked, linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import chart, heading, literal


def verdict_panel(inputs: Inputs, pairing: Pairing, links: Links, marking: Marking | None) -> None:
    work = inputs.work
    groups = ([" + ".join(names) for names in field.columns] for field in links.candidates.fields)
    names = [shortened(a if a == b else f"{a} ↔ {b}") for a, b in groups]
    left, right = map(quoted, inputs.names)
    if inputs.left.n_rows < inputs.whole_left.n_rows:
        n_rows, n_all = inputs.left.n_rows, inputs.whole_left.n_rows
        left = f"A random sample of {n_rows:,} of the {n_all:,} rows of {left}"
    basis = [
        f"{left} against the {counted(links.right.n_rows, 'row')} of {right},",
        f"on {listed(names, 6)}.",
        *report.left_out(pairing, links.columns),
    ]
    with st.container(key="verdict", gap="xsmall"):
        finding = (
            marking.finding(links.candidates.pairs.lead > links.cut, "pair")
            if marking and marking.counted
            else ""
        )
        st.info(report.verdict(links, finding), icon=":material/join_inner:")
        st.caption(f"{literal(' '.join(basis))} {report.ASSUMPTIONS}")
    with st.container(horizontal=True, vertical_alignment="center"):
        joined_button(links, work)
        _relationship(inputs, links)
    if warnings := list(report.warnings(links)):
        st.warning("  \n".join(warnings), icon=":material/warning:")


def _relationship(inputs: Inputs, links: Links) -> None:
    work = inputs.work
    labels = {name: f"{name.capitalize()}: {text}" for name, text in report.RELATIONSHIPS.items()}
    link = linked_choice(
        "relationship", labels, links.relationship, partial(setattr, work, "relationship")
    )
    st.selectbox("Relationship", label_visibility="collapsed", width=440, **link)
    st.caption("Your choice." if work.relationship else "Found from the tables.", width="content")


def measured_panel(tab: Tab, inputs: Inputs, links: Links, truth: Truth) -> None:
    pairs = links.candidates.pairs
    kept = truth.confusion(pairs, links.verdicts != NO_MATCH)
    text = (
        f"Measured: precision **{rate(kept.precision)}**, recall **{rate(kept.recall)}** and F1 "
        f"**{rate(kept.f1)}**, with the possible pairs."
    )
    for verdict, name in ((MATCH, "matches"), (POSSIBLE, "possible pairs")):
        if (alone := truth.confusion(pairs, links.verdicts == verdict)).n_retrieved:
            text += f" Of the {name}, **{alone.precision:.0%}** are right."
    if inputs.is_the_sample:
        text += " That is by the airports' codes, which count some right pairs as wrong."
    if inputs.work.truth == "file":
        basis, are_few = truth_basis(tab, inputs)
        if are_few:
            advice = "That is too few to measure by. Check the keys, under Ground truth."
            st.warning(literal(f"{basis} {advice}"), icon=":material/key:")
            return
        text += f" {literal(basis)}"
    st.markdown(text, help=CODES if inputs.is_the_sample else None)


def thresholds_panel(tab: Tab, inputs: Inputs, links: Links, truth: Truth | None) -> None:
    with st.container(border=True):
        heading("Where the lines are drawn")
        _controls(tab, inputs, links)
        left, right = st.columns(2)
        with left:
            chart(lead_histogram(links, truth), "histogram", "Histogram of the pairs' leads")
        with right:
            chart(
                precision_curves(links, truth), "f1", "The precision of the pairs above each lead"
            )
        remarks = [
            "A pair's lead is 0 if other rows are as near, and 1 if its rows are identical. A tie, "
            "or a difference that is rare in these tables, keeps a pair possible at any lead."
        ]
        if links.match_line is None and links.can_estimate:
            remarks.append(
                "No lead is estimated to reach the target, so only identical rows match."
            )
        if inputs.is_the_sample and truth:
            remarks.append(CODES)
        st.caption(" ".join(remarks))


def _controls(tab: Tab, inputs: Inputs, links: Links) -> None:
    state, work = state_of(tab), inputs.work
    with st.container(horizontal=True, vertical_alignment="bottom"):
        link = linked("precision", state.precision, partial(setattr, state, "precision"))
        st.number_input("Target precision of the matches", 0.5, 1.0, step=0.01, width=230, **link)
        link = linked("match_tau", round(links.cut, 3), partial(setattr, work, "tau"))
        st.slider("Possible from a lead of", 0.0, 1.0, step=0.001, format="%.3f", **link)
        st.button("Advised", key="advised_tau", on_click=setattr, args=(work, "tau", None))
