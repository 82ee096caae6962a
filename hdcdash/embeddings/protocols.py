"""What an embedding may do besides scoring. Pages ask for these, and never for a method's name."""

from collections.abc import Callable
from typing import Protocol, runtime_checkable

from hdcdash.embeddings.recipe import Recipe
from hdcdash.evaluation.metrics import Scores
from hdcdash.predicate import Predicate
from hdcdash.table import Rows


@runtime_checkable
class FiltersExactly(Protocol):
    """A row that fails a filter is out, whatever τ, and the other rows keep their scores."""

    def unfiltered_scores(self, where: Predicate) -> Scores:
        """What each row would score if it passed the predicate's filters."""


@runtime_checkable
class Storing(Protocol):
    """Its rows and queries can be encoded again from a recipe, and so be kept in a store."""

    def recipe_for(self, where: Predicate, tau: float | None) -> Recipe:
        """Its recipe, tuned to this search, in a form that needs no table."""


@runtime_checkable
class Exporting(Protocol):
    """It has files of its own to export, besides its row vectors."""

    def exports(self, row_numbers: Rows) -> dict[str, Callable[[], bytes]]:
        """What makes each file, by its name."""
