"""The verdict, the settings that change it, and the two charts."""

from functools import partial

import streamlit as st

from hdcdash.charts.matching import lead_histogram, precision_curves
from hdcdash.charts.slides import Title
from hdcdash.matching import remarks, report
from hdcdash.matching.fields.columns import Pairing
from hdcdash.matching.links import Links
from hdcdash.matching.measuring import measured, truth_basis
from hdcdash.matching.truth import Truth
from hdcdash.matching.verdicts.usual import Usual, UsualKey
from hdcdash.reading.samples import MATCH_SAMPLE
from hdcdash.text import counted, listed, quoted, shortened
from hdcdash.thresholds.threshold import Threshold
from hdcdash.ui.charting import chart
from hdcdash.ui.match.review import joined_button
from hdcdash.ui.match.setup import CODES
from hdcdash.ui.match.state import Editor, state_of
from hdcdash.ui.match.tables import Inputs
from hdcdash.ui.session.mirrors import linked, linked_choice
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.widgets import heading, literal
from hdcdash.work.cache import cached


def verdict_panel(inputs: Inputs, pairing: Pairing, links: Links) -> None:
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
        st.info(_headline(links), icon=":material/join_inner:")
        _doubts(inputs.editor, links)
        st.caption(f"{literal(' '.join(basis))} {report.ASSUMPTIONS}")
    with st.container(horizontal=True, vertical_alignment="center"):
        joined_button(inputs, links)
        _relationship(inputs, links)
    if warnings := list(report.warnings(links)):
        st.warning("  \n".join(warnings), icon=":material/warning:")


def _headline(links: Links) -> str:
    notes = [remarks.usual_differences(links), *remarks.review_changes(links)]
    if note := " ".join(notes).strip():
        return f"{report.verdict(links)}  \n:small[{literal(note)}]"
    return report.verdict(links)


def _doubts(editor: Editor, links: Links) -> None:
    """Draw a box to tick for each usual difference. All but the most telling are folded away."""

    def doubt(key: UsualKey, is_on: bool) -> None:
        doubted = editor.work.review.doubted
        editor.review(doubted=doubted | {key} if is_on else doubted - {key})

    def box(place: int, each: Usual) -> None:
        is_on = each.key in links.review.doubted
        st.checkbox(
            f"Doubt {literal(each.words)}",
            help="The matches with this difference become possible, until you untick the box.",
            **linked(f"doubt_{place}", is_on, partial(doubt, each.key), each.key),
        )

    if not (boxes := list(enumerate(links.usual))):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        for place, each in boxes[: remarks.N_IN_HEADLINE]:
            box(place, each)
        if others := boxes[remarks.N_IN_HEADLINE :]:
            with st.popover(counted(len(others), "other difference"), type="tertiary"):
                for place, each in others:
                    box(place, each)


def _relationship(inputs: Inputs, links: Links) -> None:
    work = inputs.work
    labels = {name: f"{name.capitalize()}: {text}" for name, text in report.RELATIONSHIPS.items()}
    link = linked_choice(
        "relationship", labels, links.relationship, partial(inputs.editor.set, "relationship")
    )
    st.selectbox("Relationship", label_visibility="collapsed", width=440, **link)
    st.caption("Your choice." if work.relationship else "Found from the tables.", width="content")


def measured_panel(inputs: Inputs, links: Links, truth: Truth) -> None:
    text = measured(links, truth)
    is_by_codes = _is_by_codes(inputs)
    if is_by_codes:
        text += " That is by the airports' codes, which count some right pairs as wrong."
    if (pairs := inputs.true_pairs) is not None:
        basis, are_few = cached(truth_basis, inputs.whole_left, inputs.right, inputs.keys, pairs)
        if are_few:
            advice = "That is too few to measure by. Check the keys, under Ground truth."
            st.warning(literal(f"{basis} {advice}"), icon=":material/key:")
            return
        text += f" {literal(basis)}"
    st.markdown(text, help=CODES if is_by_codes else None)


def _is_by_codes(inputs: Inputs) -> bool:
    """Is the ground truth the airport codes that the sample opens with?"""
    is_by_keys = inputs.work.truth == "keys" and inputs.keys == MATCH_SAMPLE.keys
    return inputs.editor.is_the_sample and is_by_keys


def thresholds_panel(tab: Tab, inputs: Inputs, links: Links, truth: Truth | None) -> None:
    with st.container(border=True):
        heading("Where the lines are drawn")
        _controls(tab, inputs, links)
        left, right = st.columns(2)
        subject = (" against ".join(inputs.names), f"HRR of 3-grams, d = {inputs.dim}")
        with left:
            title = Title("Histogram of the pairs' leads", subject)
            chart(lead_histogram(links, truth), "histogram", title)
        with right:
            title = Title("The precision of the pairs above each lead", subject)
            chart(precision_curves(links, truth), "f1", title)
        notes = [
            "A pair's lead is 0 if other rows are as near, and 1 if its rows are identical. A tie, "
            "or a difference that is rare in these tables, keeps a pair possible at any lead."
        ]
        if links.match_line is None and links.can_estimate:
            notes.append("No lead is estimated to reach the target, so only identical rows match.")
        if _is_by_codes(inputs):
            notes.append(CODES)
        st.caption(" ".join(notes))


def _controls(tab: Tab, inputs: Inputs, links: Links) -> None:
    editor, scores = inputs.editor, links.scores

    def set_line(lead: float) -> None:
        editor.review(typed=Threshold(lead, "typed", scores))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        link = linked("precision", links.precision, partial(setattr, state_of(tab), "precision"))
        st.number_input("Target precision of the matches", 0.5, 1.0, step=0.01, width=230, **link)
        link = linked("match_tau", round(links.cut, 3), set_line)
        st.slider("Possible from a lead of", 0.0, 1.0, step=0.001, format="%.3f", **link)
        st.button("Advised", key="advised_tau", on_click=partial(editor.review, typed=None))
