"""Get the chosen embedding, or say what stands in its way and offer a way round."""

import streamlit as st

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.budget import SETTING, Cost, memory_budget
from hdcdash.embeddings.registry import Spec
from hdcdash.queries.affording import largest_dim, most_rows
from hdcdash.queries.answer import Answer
from hdcdash.text import size
from hdcdash.text_models.encoder import Download, ModelError
from hdcdash.ui.embedding.departures import doubts_panel
from hdcdash.ui.embedding.results import answers, embeddings
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.ui.widgets import literal
from hdcdash.work.jobs import Task
from hdcdash.work.memory import job_limit


def chosen_model(tab: Tab) -> Embedding | None:
    """The embedding that the tab's settings choose, or None until it is ready."""
    spec = tab.settings.spec
    return embeddings(tab, "explore", [spec] if can_fit(tab, spec) else []).get(spec)


def can_fit(
    tab: Tab,
    spec: Spec,
    *,
    m: int | None = None,
    may_change_dim: bool = True,
    offered: set[str] | None = None,
) -> bool:
    """Whether the spec can be fitted to the table's first m columns, or to all if m is None.

    If it can't, the page says why and offers settings that would work. A page that asks about
    several specs gives each call the same `offered`, so that no download is offered twice.
    """
    table, may_change_dim = (
        tab.settled.table_for(spec),
        may_change_dim and not spec.method.fixed_dim,
    )
    try:
        if download := spec.download(table):
            _offer_download(tab, spec, download, set() if offered is None else offered)
            return False
        whole = spec.size(table, m=m)
    except ModelError as error:
        st.error(literal(str(error)), icon=":material/error:")
        return False
    least = spec.min_dim(whole.n_columns)
    if spec.dim < least:
        st.warning(
            f"{spec.label} needs a dimension of at least {least} for {whole.n_columns} columns. "
            "Raise the dimension, or choose fewer columns.",
            icon=":material/warning:",
        )
        if may_change_dim:
            st.button(
                f"Use dimension {least}",
                key="fit_dim",
                on_click=tab.change,
                kwargs={"dim": least},
            )
        return False
    need = spec.cost(whole).peak_bytes
    if need <= job_limit():
        return True
    st.warning(
        f"{spec.label} would need about {size(need)} for this table, over the {size(job_limit())} "
        f"that one job may take of the memory budget of {size(memory_budget())}. Whoever starts "
        f"the server can raise it with `{SETTING}`.",
        icon=":material/memory:",
    )
    n_rows = most_rows(spec, table, m)
    dim = largest_dim(spec, whole) if may_change_dim else None
    with st.container(horizontal=True):
        if n_rows:
            label = f"Use a sample of {n_rows:,} rows"
            st.button(
                label,
                key=f"fit_rows_{spec.label}",
                on_click=tab.change,
                kwargs={"n_rows": n_rows},
            )
        if dim:
            label = f"Use dimension {dim}"
            st.button(label, key="fit_dim", on_click=tab.change, kwargs={"dim": dim})
    return False


def _offer_download(tab: Tab, spec: Spec, download: Download, offered: set[str]) -> None:
    if download.notice in offered:
        return
    offered.add(download.notice)
    st.info(download.notice, icon=":material/download:")
    task = Task(("download", download.notice), "The download", download.fetch, Cost(20, 0))
    obtain(tab, f"download {spec.meaning.model or spec.label}", [task], on_click="Download")


def chosen_answer(tab: Tab, model: Embedding) -> Answer | None:
    """The chosen model's answer to the predicate, or None if it has none yet.

    It first draws the model's caveat, and its doubts about text that it couldn't read.
    """
    if caveat := model.caveat(tab.where):
        st.warning(literal(caveat), icon=":material/warning:")
    doubts_panel([model], tab.where)
    spec = tab.settings.spec
    return answers(tab, "answer", {spec: model}, tab.settings.truth).get(spec)
