"""Get the chosen embedding, or say what stands in its way and offer a way round."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.budget import SETTING, Cost, memory_budget
from hdcdash.embeddings.registry import Spec
from hdcdash.text import size
from hdcdash.ui.embedding.results import embeddings
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.waiting import obtain
from hdcdash.work.jobs import Task
from hdcdash.work.memory import job_limit


def chosen_model(tab: Tab) -> Embedding | None:
    """None until it is ready."""
    spec = tab.settings.spec
    return embeddings(tab, "explore", [spec] if can_fit(tab, spec) else []).get(spec)


def can_fit(tab: Tab, spec: Spec, *, m: int | None = None, may_change_dim: bool = True) -> bool:
    """To the first m columns, or all. If not, the page says why and offers settings that can."""
    if not _is_downloaded(tab, spec):
        return False
    table, may_change_dim = tab.table, may_change_dim and not spec.method.fixed_dim
    whole = spec.size(table, m=m)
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
    n_rows = _largest(
        range(1, table.n_rows), lambda n: spec.cost(spec.size(table, n, m)).peak_bytes
    )
    dims = range(least, spec.dim if may_change_dim else 0, 32)
    dim = _largest(dims, lambda d: replace(spec, dim=d).cost(whole).peak_bytes)
    with st.container(horizontal=True):
        if n_rows:
            n_rows -= n_rows % 10 ** max(0, len(str(n_rows)) - 2)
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


def _is_downloaded(tab: Tab, spec: Spec) -> bool:
    if not (download := spec.download(tab.table)):
        return True
    st.info(download.notice, icon=":material/download:")
    task = Task(("download", download.notice), "The download", download.fetch, Cost(20, 0))
    obtain(tab, f"download {spec.label}", [task], on_click="Download")
    return False


def _largest(choices: range, peak_bytes: Callable[[int], int]) -> int | None:
    n_fitting = bisect_right(choices, job_limit(), key=peak_bytes)
    return choices[n_fitting - 1] if n_fitting else None
