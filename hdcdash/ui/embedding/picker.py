"""Choose several models at once."""

from collections.abc import Callable, Collection, Iterable, Sequence

import streamlit as st

from hdcdash.embeddings.registry import Spec, catalogue
from hdcdash.ui.session.mirrors import linked_choices


def model_picker(
    key: str,
    chosen: Sequence[Spec],
    current: Spec,
    on_change: Callable[[tuple[Spec, ...]], object],
    methods: Collection[str],
) -> None:
    """The choices are every variant at the usual dimensions, and at that of the Explore page."""
    choices = {
        spec.label: spec
        for spec in catalogue([current.dim, *(s.dim for s in chosen)])
        if spec.key in methods
    }
    st.multiselect(
        "Models",
        select_all=False,
        wrap=True,
        help="A method, its options and a dimension. For another dimension, set it on Explore.",
        **linked_choices(
            key,
            list(choices),
            [spec.label for spec in chosen],
            lambda labels: on_change(tuple(choices[name] for name in choices if name in labels)),
        ),
    )


def departures(specs: Iterable[Spec], more: Iterable[str | None] = ()) -> None:
    """Label whatever these models do that the paper doesn't, with its price."""
    chosen = (sentence for spec in specs for sentence in spec.departures)
    if sentences := dict.fromkeys([*filter(None, more), *chosen]):
        st.caption("  \n".join(sentences))
