"""Explore: one predicate, one embedding, and the threshold between match and no match."""

import streamlit as st

from hdcdash.ui.opening import page_imports

with page_imports():
    from hdcdash.ui.builder import builder
    from hdcdash.ui.embedding.fitting import chosen_answer, chosen_model
    from hdcdash.ui.explore.explanation import explanation_panels
    from hdcdash.ui.explore.full_screen import is_full_screen
    from hdcdash.ui.explore.layout import lay_out
    from hdcdash.ui.explore.meaning import can_answer, plan_offer, vectors_offer
    from hdcdash.ui.explore.projection import projection_panel
    from hdcdash.ui.explore.retrieval import retrieval_panels
    from hdcdash.ui.frame import frame
    from hdcdash.ui.free_text import free_text_hint
    from hdcdash.ui.sidebar import one_embedding

with frame("Explore", section=one_embedding, takes_vectors=True) as tab:
    # This container is always there, so that the page below it keeps its place.
    with st.container(key="offered"):
        vectors_offer(tab)
        free_text_hint(tab)
    is_answerable = builder(tab, may_fold=is_full_screen(tab), has_truth=True)
    model = chosen_model(tab) if can_answer(tab) else None
    if model and is_answerable and (answer := chosen_answer(tab, model)):
        places = lay_out(tab, model, answer)
        retrieval_panels(tab, (answer.cache_key, places))
        if tab.where.similar:
            with places.headline:
                plan_offer(tab)
        explanation_panels(tab, model, answer, places)
        with places.detail:
            projection_panel(tab, model, places.headline)
    elif model:
        projection_panel(tab, model, headline=None)
