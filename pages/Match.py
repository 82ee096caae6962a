"""Match: which rows of two tables are the same thing, and which have no match."""

from functools import partial

import streamlit as st

from hdcdash.ui.opening import page_imports

with page_imports():
    from hdcdash.matching.report import NO_COLUMNS
    from hdcdash.ui.frame import frame
    from hdcdash.ui.match import pairs, results, review, setup, tables
    from hdcdash.ui.match.state import state_of
    from hdcdash.ui.session.mirrors import linked_choices

DETAILS = {"pairs": "The pairs", "check": "Mark some pairs", "download": "More downloads"}
SETUP = {"columns": "Columns", "truth": "Ground truth", "tables": "The tables"}

with frame("Match", has_table=False) as tab:
    state = state_of(tab)
    with st.container():
        inputs = tables.chosen_tables(tab)
    if inputs and tables.is_small_enough(inputs) and (pairing := tables.found_pairing(tab, inputs)):
        columns = tables.chosen_columns(inputs, pairing)
        truth = setup.known_truth(inputs)
        with st.container(gap="xsmall"):
            if not columns:
                st.warning(f"{NO_COLUMNS} Pair some below, or choose other tables.")
            links = tables.found_links(tab, inputs, columns) if columns else None
            if links:
                results.verdict_panel(inputs, pairing, links)
            if links and truth:
                results.measured_panel(inputs, links, truth)
        with st.container(border=True, key="detail", gap="xsmall"):
            offered = DETAILS | SETUP if links else SETUP
            detail = state.detail if state.detail in offered else "columns"
            link = linked_choices("detail", offered, detail, partial(setattr, state, "detail"))
            st.segmented_control("Detail", required=True, label_visibility="collapsed", **link)
            if links and detail == "pairs":
                pairs.pairs_panel(links, inputs.work, inputs.editor)
            elif links and detail == "check":
                review.check_panel(inputs.editor, links)
            elif links and detail == "download":
                review.download_panel(inputs, links)
            elif detail == "truth":
                setup.truth_panel(tab, inputs, truth, columns)
            elif detail == "tables":
                setup.tables_panel(tab, inputs)
            else:
                setup.columns_panel(inputs, pairing, columns)
        if links:
            results.thresholds_panel(tab, inputs, links, truth)
