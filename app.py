"""Explore: one predicate, one embedding, and the threshold between match and no match."""

import streamlit as st

from hdcdash.predicate import PredicateError
from hdcdash.ui.builder import builder
from hdcdash.ui.explore.export import export_panel
from hdcdash.ui.explore.projection import projection_panel
from hdcdash.ui.explore.retrieval import charts_panel, current_cut, remedies_panel, verdict_panel
from hdcdash.ui.explore.rows import rows_panel
from hdcdash.ui.fitting import chosen_model
from hdcdash.ui.frame import frame
from hdcdash.ui.models import answer_of
from hdcdash.ui.widgets import literal

tab = frame("Explore", embeddings="one")
table, spec = tab.table, tab.settings.spec
builder(tab)

model = chosen_model(tab)
if model is None:
    st.stop()

if caveat := model.caveat(tab.where):
    st.warning(literal(caveat), icon=":material/warning:")
try:
    answer = answer_of(table, spec, model, tab.where)
except PredicateError:
    pass  # the caveat has said why there are no scores
else:
    cut = current_cut(tab, answer)
    verdict_panel(tab, answer, cut)
    charts_panel(answer, cut)
    remedies_panel(tab, model, answer)
    rows_panel(table, model, answer, cut)
    export_panel(tab, model, cut)

projection_panel(tab, model)
