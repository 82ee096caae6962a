"""What an embedding may do besides scoring. Pages ask for these, and never for a method's name."""

from collections.abc import Callable
from typing import Protocol, runtime_checkable

from hdcdash.embeddings.recipe import Recipe
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import Predicate
from hdcdash.table import Rows


@runtime_checkable
class FiltersExactly(Protocol):
    """An embedding whose filters are exact.

    A row that fails a filter is left out at any τ, and the other rows keep their scores.
    """

    def unfiltered_scores(self, where: Predicate) -> Scores:
        """What each row would score if it passed the predicate's filters."""


@runtime_checkable
class Storing(Protocol):
    """An embedding that can be kept in a store, since a recipe reproduces its rows and queries."""

    def recipe_for(self, where: Predicate, tau: float | None) -> Recipe:
        """The embedding's recipe, tuned to this predicate and τ, in a form that needs no table."""


@runtime_checkable
class Exporting(Protocol):
    """An embedding that has files of its own to export, besides its row vectors."""

    def exports(self, row_numbers: Rows) -> dict[str, Callable[[], bytes]]:
        """For each file's name, a function that makes the file's content."""
