"""Compare's part of the sidebar: the methods, and then a dimension for each."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from hdcdash.embeddings.registry import METHODS, Spec
from hdcdash.ui.session.mirrors import linked_choice, linked_choices
from hdcdash.ui.session.tab import Tab
from hdcdash.ui.sidebar import PAPER_DIMS
from hdcdash.ui.widgets import heading


def methods_choice(tab: Tab) -> None:
    """Draw the choice of methods to compare, with each one's dimension and options.

    A link may name several models of one method. They stay until that method is edited.
    """
    by_method = {key: [s for s in tab.settings.models if s.key == key] for key in METHODS}
    chosen = [key for key, specs in by_method.items() if specs]

    def choose(keys: list[str]) -> None:
        new = (key for key in keys if key not in chosen)
        specs = [Spec.of(key, (METHODS[key].study_dims or PAPER_DIMS)[-1], 0) for key in new]
        _compare(tab, [*(spec for spec in tab.settings.models if spec.key in keys), *specs])

    heading("Methods")
    names = {key: method.name for key, method in METHODS.items()}
    link = linked_choices("methods", names, chosen, choose)
    st.pills("Methods", selection_mode="multi", label_visibility="collapsed", **link)
    for key in chosen:
        if not METHODS[key].fixed_dim:
            _dimension(tab, by_method[key])
    if with_options := [by_method[key][0] for key in chosen if METHODS[key].options]:
        with st.expander("Their options"):
            for spec in with_options:
                _options(tab, spec)


def _dimension(tab: Tab, specs: list[Spec]) -> None:
    spec = specs[0]
    dims = sorted({*PAPER_DIMS, tab.settings.dim, spec.dim})

    def choose(dim: int | None) -> None:
        if dim:
            _replace(tab, replace(spec, dim=dim))

    link = linked_choices(f"dim_{spec.key}", dims, None if specs[1:] else spec.dim, choose)
    st.segmented_control(f"{spec.method.name}'s dimension", width="stretch", **link)


def _options(tab: Tab, spec: Spec) -> None:
    for option, (name, value) in zip(spec.method.options, spec.options, strict=True):

        def choose(value: str, name: str = name) -> None:
            _replace(tab, Spec.of(spec.key, spec.dim, 0, dict(spec.options) | {name: value}))

        link = linked_choice(f"option_{name}", list(option.choices), value, choose)
        st.selectbox(f"{spec.method.name}: {option.label.lower()}", **link)


def _replace(tab: Tab, new: Spec) -> None:
    _compare(tab, [*(spec for spec in tab.settings.models if spec.key != new.key), new])


def _compare(tab: Tab, specs: Iterable[Spec]) -> None:
    if ordered := sorted(specs, key=lambda spec: list(METHODS).index(spec.key)):
        tab.change(compared=tuple(ordered))
