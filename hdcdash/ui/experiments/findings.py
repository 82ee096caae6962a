"""A study's results, a tab for each of the paper's tables and figures."""

import pandas as pd
import streamlit as st

from hdcdash.charts import study as charts
from hdcdash.charts.slides import Title
from hdcdash.charts.style import Props, axis
from hdcdash.study import published, summaries
from hdcdash.study.protocol import EQUALITY, MIXED, NON_EQUALITY
from hdcdash.study.results import Results
from hdcdash.study.summaries import pick
from hdcdash.text import counted, listed, quoted
from hdcdash.ui.charting import chart
from hdcdash.ui.downloading import download
from hdcdash.ui.embedding.departures import departures
from hdcdash.ui.widgets import literal, rates_table

_WORKLOADS = {EQUALITY: "=", NON_EQUALITY: "≠", MIXED: "mixed (ours)"}
_IN_TITLES = {
    EQUALITY: "Equality predicates",
    NON_EQUALITY: "Non-equality predicates",
    MIXED: "Mixed predicates",
}


def findings_panel(results: Results) -> None:
    setup, grid = results.setup, results.setup.grid
    n_units = len(grid.units)
    with st.container(horizontal=True, vertical_alignment="center"):
        shape = f"{counted(setup.n_rows, 'row')} × {counted(len(setup.columns), 'column')}"
        sampled = ", a random sample" if setup.source.n_rows else ""
        progress = f"{len(results.done)} of {counted(n_units, 'embedding')}"
        st.markdown(
            f"**Results for {literal(quoted(setup.source.file))}** ({shape}{sampled}): {progress}",
            width="stretch",
        )
        st.toggle("Show the published figures", key="published", persist_state="session")
        download("Results and settings", "study.zip", results.to_zip, repr(setup))
    if results.frame.empty:
        return
    if conclusion := summaries.conclusion(results.frame):
        st.container(key="verdict").info(literal(conclusion))
    views = {
        "F1 by width": _f1,
        "Zero-match": _zero_match,
        "Match or none?": _outscores,
        "Projection": _projection,
        "F1 against τ": _curves,
        "Top-k": _top_k,
        "Heat map": _heat,
    }
    for place, view in zip(
        st.tabs(list(views), key="view", on_change="rerun"), views.values(), strict=True
    ):
        if place.open:
            with place:
                view(results)
    for sentence in summaries.shortfalls(results.frame):
        st.caption(literal(sentence))
    departures(grid.models)


def _f1(results: Results) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        workload = _workload("f1")
        st.caption(
            f"The paper's Table 1: F1 at the advised threshold. {literal(_hindsight(results))}"
        )
    theirs = published.F1 if workload == EQUALITY else None
    _by_m(
        results,
        _title(results, "F1 at the advised threshold", _IN_TITLES[workload], _hindsight(results)),
        summaries.headline_f1(results.frame, workload),
        axis("F1", autorangeoptions={"include": [0.8, 1]}),
        theirs,
    )


def _zero_match(results: Results) -> None:
    st.caption(
        "The paper's Table 2: rows retrieved at the advised threshold when none matches. The right "
        "number is 0. A model without theory has no such threshold, and so no line here."
    )
    y_axis = axis("Rows retrieved", rangemode="tozero")
    _by_m(
        results,
        _title(results, "Rows retrieved, by the table's width", "Zero-match predicates"),
        summaries.zero_match_rows(results.frame),
        y_axis,
        published.ZERO_MATCH_ROWS,
        is_lower_better=True,
    )


def _outscores(results: Results) -> None:
    st.caption(
        f"{summaries.OUTSCORES}, by their best rows' scores. At 1 a threshold can tell whether "
        "anything matches, and at 0.5 a coin does as well. The paper has no such measure."
    )
    y_axis = axis("Chance", autorangeoptions={"include": [0.5, 1]})
    title = _title(results, summaries.OUTSCORES, "Predicates with matches, and with none")
    _by_m(results, title, pick(results.frame, measure="outscores"), y_axis, None)


def _by_m(
    results: Results,
    title: Title,
    rows: pd.DataFrame,
    y_axis: Props,
    theirs: pd.DataFrame | None,
    *,
    is_lower_better: bool = False,
) -> None:
    if rows.empty:
        st.info("Nothing of this kind has been measured.")
        return
    theirs = theirs if st.session_state["published"] else None
    spread = summaries.over_seeds(rows, "m")
    worst = summaries.worst_length(rows, is_lower_better=is_lower_better)
    key = (
        "Lines are means over the predicates' lengths n, with whiskers from the worst seed to the "
        "best. Hollow markers are the worst n."
    )
    figure = charts.against_m(spread, worst, _models(results), y_axis, theirs)
    chart(figure, "by_m", title._replace(what=f"{title.what} {key}"))
    st.caption(f"{key} The table has {summaries.MEAN_AND_WORST}.")
    rates_table(summaries.with_worst(rows, 2, is_lower_better=is_lower_better))
    if theirs is not None:
        _published(published.MOVIE, theirs[theirs.index.isin(spread["m"])])
        st.caption(published.ONLY_MEANS)


def _projection(results: Results) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        m = _choose("Columns m", results.frame["m"], "projection_m")
        st.caption("The paper's Table 3: the share of values decoded rightly, for 50 rows a seed.")
    rates_table(summaries.projection(results, m))
    if st.session_state["published"]:
        for column, (name, theirs) in zip(st.columns(2), published.PROJECTION.items(), strict=True):
            with column:
                _published(name, theirs)


def _curves(results: Results) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        (cell, sizes), workload = _cell(results), _workload("curves")
    predicates = f"{_IN_TITLES[workload]}, {sizes}"
    figure = charts.against_tau(pick(cell, workload=workload), _models(results))
    chart(figure, "curves", _title(results, "Each model's F1 at each threshold", predicates))


def _top_k(results: Results) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cell, sizes = _cell(results)
        st.caption(
            "Equality predicates. No one k is right: it would have to be the number of matches."
        )
    for column, measure in zip(st.columns(2), ("precision", "recall"), strict=True):
        with column:
            title = _title(
                results, f"The {measure} of the top k", f"{_IN_TITLES[EQUALITY]}, {sizes}"
            )
            chart(charts.against_k(cell, measure, _models(results)), measure, title)


def _heat(results: Results) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        model = st.selectbox("Model", _models(results), key="heat_model", width=300)
        workload = _workload("heat")
        rows = summaries.headline_f1(results.frame, workload)
        st.caption(f"F1 at the advised threshold. {literal(_hindsight(results))}")
    if not (f1 := summaries.heat(rows, model)).empty:
        what = f"F1 at the advised threshold, on {results.setup.source.file}. {_hindsight(results)}"
        title = Title(what, (_IN_TITLES[workload], model))
        chart(charts.heat_map(f1), "heat", title)


def _title(results: Results, what: str, predicates: str, note: str = "") -> Title:
    """The title of a chart of every model, each of whose names holds its dimension."""
    what = f"{what}, on {results.setup.source.file}. {note}".strip()
    return Title(what, (predicates, *_models(results)))


def _models(results: Results) -> list[str]:
    return list(results.frame["model"].unique())


def _hindsight(results: Results) -> str:
    models = summaries.without_theory(results.frame)
    if not models:
        return ""
    return f"For {listed(models)}, with no theory, it is F1 at the best τ in hindsight."


def _workload(view: str) -> str:
    return st.segmented_control(
        "Predicates",
        [kind for kind in _WORKLOADS if kind != MIXED or view != "curves"],
        default=EQUALITY,
        format_func=_WORKLOADS.__getitem__,
        required=True,
        key=f"workload_{view}",
        label_visibility="collapsed",
    )


def _cell(results: Results) -> tuple[pd.DataFrame, str]:
    """The results for the m and n that the user chooses, and words that name those two."""
    m = _choose("Columns m", results.frame["m"], "cell_m")
    rows = pick(results.frame, m=m)
    n = _choose("Conditions n", rows["n"], "cell_n", default=3)
    return pick(rows, n=n), f"n = {n}, m = {m}"


def _choose(label: str, values: "pd.Series[int]", key: str, default: int | None = None) -> int:
    """Draw a select box of these numbers, and return the chosen one.

    It starts at `default`, or at the largest number if `default` isn't among them.
    """
    options = sorted(values.dropna().unique().tolist()) or [0]
    index = options.index(default) if default in options else len(options) - 1
    return int(st.selectbox(label, options, index, key=key, width=140))


def _published(name: str, figures: pd.DataFrame) -> None:
    st.markdown(f":gray-badge[Published] by the paper, **for another table**: {name}")
    rates_table(figures)
