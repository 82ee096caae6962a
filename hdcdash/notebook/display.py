"""Sentences, counts and figures as a notebook's output. IPython is there whenever this runs."""

import html
from collections.abc import Iterable, Mapping
from importlib import import_module

import pandas as pd
import plotly.graph_objects as go

from hdcdash.charts.slides import Title, titled
from hdcdash.charts.style import Figure

# Jupyter would read the text between two dollar signs as TeX.
_NO_TEX = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def plotly_figure(figure: Figure, title: Title) -> go.Figure:
    """One of the pages' figures, with its title, as Plotly's own object."""
    return go.Figure(titled(figure, title))


def show_verdict(sentence: str, counts: Mapping[str, str]) -> None:
    """Show the answer in one sentence, over a line of counts."""
    names, numbers = (
        "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)
        for tag, texts in (("th", counts.keys()), ("td", counts.values()))
    )
    rich = f"<p><b>{html.escape(sentence)}</b></p><table><tr>{names}</tr><tr>{numbers}</tr></table>"
    plain = ", ".join(f"{name} {text}" for name, text in counts.items())
    _show({"text/html": _NO_TEX.format(rich), "text/plain": f"{sentence}\n{plain}"})


def show_text(sentences: Iterable[str]) -> None:
    """Show plain text, which may hold a user's words, with a paragraph for each item."""
    if paragraphs := list(sentences):
        rich = "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs)
        _show({"text/html": _NO_TEX.format(rich), "text/plain": "\n".join(paragraphs)})


def show_markdown(text: str) -> None:
    """Show Markdown of our own, which holds no user's words."""
    _show({"text/markdown": text, "text/plain": text.replace("**", "")})


def show_figure(figure: go.Figure) -> None:
    """Show a figure by its own bundle of formats: Plotly's `show` would need nbformat."""
    _show({"text/plain": f"[{figure.layout.title.subtitle.text}]", **figure._repr_mimebundle_()})


def show_table(frame: pd.DataFrame) -> None:
    """Show every line of a data frame, without its index."""
    rich, plain = (
        write(index=False, float_format="{:.3f}".format)
        for write in (frame.to_html, frame.to_string)
    )
    _show({"text/html": _NO_TEX.format(rich), "text/plain": plain})


def _show(bundle: Mapping[str, object]) -> None:
    import_module("IPython.display").display(bundle, raw=True)
