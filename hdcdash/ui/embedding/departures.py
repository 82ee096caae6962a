"""What a page says of its models: where they go beyond the paper, and what they couldn't read."""

from collections.abc import Iterable

import streamlit as st

from hdcdash.embeddings.base import Embedding
from hdcdash.embeddings.registry import Spec
from hdcdash.predicate import Predicate
from hdcdash.ui.widgets import literal


def departures(
    specs: Iterable[Spec], more: Iterable[str | None] = (), *, has_label: bool = True
) -> None:
    """List whatever these models do that the paper doesn't, each with its price.

    A screen says "beyond the paper" once, so a page that has said it passes `has_label=False`.
    """
    chosen = (sentence for spec in specs for sentence in spec.departures)
    if text := "  \n".join(dict.fromkeys([*filter(None, more), *chosen])):
        st.caption(f":gray-badge[Beyond the paper] {text}" if has_label else text)


def doubts_panel(models: Iterable[Embedding], where: Predicate) -> None:
    """Show the models' doubts about text that they couldn't read, as a caption or a warning.

    A search by meaning gets the warning, because it rests on the sentence model alone.
    """
    doubts = dict.fromkeys(doubt for model in models for doubt in model.doubts(where))
    text = "  \n".join(map(literal, doubts))
    if text and where.similar:
        st.warning(text, icon=":material/translate:")
    elif text:
        st.caption(f":material/translate: {text}")
