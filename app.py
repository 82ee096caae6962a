"""Explore: one predicate, one embedding, and the threshold between match and no match."""

from hdcdash.ui.builder import builder
from hdcdash.ui.explore.projection import projection_panel
from hdcdash.ui.explore.retrieval import retrieval_panels
from hdcdash.ui.fitting import chosen_model
from hdcdash.ui.frame import frame

with frame("Explore", embeddings="one") as tab:
    builder(tab)
    if model := chosen_model(tab):
        retrieval_panels(tab)
        projection_panel(tab, model)
