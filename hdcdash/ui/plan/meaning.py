"""Plan for a search by meaning: one τ for the queries to come, with a promise."""

from functools import partial
from typing import Literal

import pandas as pd
import streamlit as st

from hdcdash.calibration import listing, report
from hdcdash.calibration.comparing import compare
from hdcdash.calibration.doubts import all_doubts, filter_hints
from hdcdash.calibration.result import Calibration
from hdcdash.charts.calibration import best_scores, right_against_wrong, titles
from hdcdash.charts.style import with_handle_lane
from hdcdash.downloads import csv_bytes
from hdcdash.embeddings.base import Meaning
from hdcdash.thresholds.threshold import Threshold
from hdcdash.ui import calibrating
from hdcdash.ui.calibrating import Calibrated
from hdcdash.ui.charting import chart
from hdcdash.ui.downloading import download
from hdcdash.ui.drag import counts_and_handle
from hdcdash.ui.frame import PAGES, described, go_to
from hdcdash.ui.plan.marks import marks_panel
from hdcdash.ui.plan.queries import await_queries, controls, file_panel, invitation
from hdcdash.ui.session.mirrors import linked, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.store_lines import recipe_button
from hdcdash.ui.widgets import Place, cells_table, heading, literal, rates_table
from hdcdash.work.cache import cached

_HEIGHT = 270
_MOST_LISTED = 500


def for_meaning(tab: Tab, title: Place) -> None:
    with st.container():
        await_queries(tab)
    queries = calibrating.current_queries(tab)
    with title, st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**Which one τ do I ship?** {report.LABEL}", width="content")
        if queries:
            file_panel(tab, queries)
    if not queries:
        invitation(tab)
        return
    columns = calibrating.current_columns(tab, queries.table)
    top = st.container(gap="xsmall", key="verdict")
    controls(tab, queries.table, columns)
    findings = st.container()
    may_compare = bool(columns.answer) and len(calibrating.alternatives(tab)) > 1
    beside = _rivals_choice(tab) if may_compare else st.container()
    with top:
        if result := calibrating.calibrated(tab, queries.table, beside):
            _verdict(result.found)
    if result:
        with findings:
            _charts(tab, result)
            _take_away(result.found)
            _mistakes(result.found)
        with beside:
            _comparison(result)
    st.caption(f"On {described(tab, tab.table)}. {report.PRICE}")


def _verdict(found: Calibration) -> None:
    doubts = [*cached(all_doubts, found.judged.best), *cached(filter_hints, found.judged.best)]
    alert = st.success if found.n_right and not doubts else st.info
    with st.container(key="sentence"):
        alert(report.verdict(found))
    st.caption(f"**{report.ASSUMPTION}** {literal(report.basis(found))}")
    if doubts:
        with st.container(key="doubts"):
            st.warning("  \n".join(map(literal, doubts)), icon=":material/warning:")


def _charts(tab: Tab, result: Calibrated) -> None:
    found, scores = result.found, result.scores

    def set_tau(tau: float) -> None:
        tab.ask(typed=Threshold(tau, "typed", scores))

    numbers, control = st.columns(2, gap="medium", vertical_alignment="center")
    with numbers:
        counts_and_handle(found.tau, report.counts(found), report.counts_by_step(found), set_tau)
    with control, st.container(horizontal=True, vertical_alignment="center"):
        link = linked("tau", round(found.tau, 3), set_tau)
        st.number_input(
            "τ", -1.0, 1.0, step=0.001, format="%.3f", label_visibility="collapsed", **link
        )
        st.button("Promised τ", key="default_tau", on_click=tab.ask, kwargs={"typed": None})
        if st.button("Use it on Index", key="to_index", type="primary", icon=PAGES["Index"][1]):
            tab.ask(is_on_index=True)
            go_to(tab, "Index")
    left, right = st.columns(2)
    scores_title, tradeoff_title = titles(found)
    with left, st.container(border=True, gap=None):
        heading(
            "Best scores: drag τ",
            "Queries to the right of τ are answered. The promise for a τ that you drag holds if "
            "you choose it by a limit on wrong answers, and not by a lucky gap between the bars.",
        )
        with_tau = partial(best_scores, found, has_tau=True)
        chart(with_handle_lane(best_scores(found, _HEIGHT)), "histogram", scores_title, with_tau)
    with right, st.container(border=True, gap=None):
        if found.judged.best.sample.answers is None:
            with st.container(gap="xsmall"):
                marks_panel(tab, found)
            return
        heading(
            "Right answers against wrong ones",
            "A lower τ moves up and to the right. The promise lies right of this τ's point, to "
            "leave room for chance.",
        )
        chart(right_against_wrong(found, _HEIGHT), "tradeoff", tradeoff_title)


def _take_away(found: Calibration) -> None:
    st.markdown(f"{report.more_queries(found)}  \n{report.units_sentence(found)}")
    with st.container(horizontal=True, gap="xsmall"):
        recipe_button(found.recipe)
        content = partial(_outcomes_csv, found)
        download("Every query's outcome", "outcomes.csv", content, found)


def _outcomes_csv(found: Calibration) -> bytes:
    return csv_bytes(found.to_frame().round({"score": 6}))


def _mistakes(found: Calibration) -> None:
    wrong, refused = listing.mistakes(found.to_frame())
    _listed("Wrong answers", wrong)
    if found.judged.best.sample.answers is not None or len(refused):
        _listed("Right answers that τ refuses", refused)


def _listed(title: str, frame: pd.DataFrame) -> None:
    with st.container(border=True, gap="xsmall"):
        heading(f"{title}: {len(frame):,}")
        if len(frame):
            cells = cells_table(listing.shown(frame[:_MOST_LISTED]))
            score = st.column_config.NumberColumn(format="%.3f", width="small")
            height: int | Literal["content"] = 250 if len(frame) > 6 else "content"
            st.dataframe(**cells, column_config={"Score": score}, height=height)
        if len(frame) > _MOST_LISTED:
            st.caption(f"These are the top {_MOST_LISTED}. The download has them all.")


def _rivals_choice(tab: Tab) -> Place:
    """Draw the choice of other models or columns to try the same queries with.

    Return the place for their progress and their results.
    """
    labels = calibrating.alternatives(tab)
    labels.pop(own := calibrating.own_meaning(tab), None)
    chosen = [each for each in tab.asking.compared if each in labels]

    def choose(others: list[Meaning]) -> None:
        tab.ask(compared=(own, *others) if others else ())

    with st.container(border=True, key="side_by_side"):
        heading("Side by side")
        link = linked_choices("rivals", labels, chosen, choose)
        st.multiselect("Try the same queries with", placeholder="Choose others", **link)
        return st.container()


def _comparison(result: Calibrated) -> None:
    if not result.compared:
        return
    comparison = cached(compare, tuple(result.compared.items()))
    st.markdown("  \n".join(map(literal, comparison.sentences)))
    rates_table(comparison.frame, digits=3)
    st.caption(
        f"These searches share the {1 - result.found.confidence:.0%} risk that the promise fails, "
        "so it holds whichever you choose. That can make each τ a little higher. Choose a model in "
        "the sidebar, or a column under “Search in”."
    )
