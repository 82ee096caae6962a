"""The methods on offer, and `Spec`: one of them with all of its settings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Self

from hdcdash.blocks import Progress, no_progress
from hdcdash.embeddings.base import Embedding, Meaning, Method, Option, check_settings
from hdcdash.embeddings.budget import Cost, Size, check_budget, memory_budget
from hdcdash.embeddings.embdi.model import METHOD as EMBDI
from hdcdash.embeddings.hrr.model import METHOD as HRR
from hdcdash.embeddings.hybrid.model import METHOD as HYBRID
from hdcdash.embeddings.minilm.model import METHOD as MINILM
from hdcdash.predicate import Predicate
from hdcdash.table import Table
from hdcdash.text_models.encoder import Download

METHODS: dict[str, Method] = {
    "hrr": HRR,
    "embdi": EMBDI,
    "minilm": MINILM,
    "hybrid": HYBRID,
}
# 1024 is the smallest of the paper's dimensions at which a near miss seldom passes.
DEFAULT_METHOD, DEFAULT_DIM = "hrr", 1024
MEANING_METHOD = "hybrid"  # the method that the pages offer for a search by meaning
OPTIONS = [option for method in METHODS.values() for option in method.options]


@dataclass(frozen=True)
class Spec:
    """A method with its dimension, seed and options. With a table, it identifies an embedding."""

    key: str
    dim: int
    seed: int
    options: tuple[tuple[str, str], ...]
    meaning: Meaning = field(default_factory=Meaning)

    @classmethod
    def of(cls, key: str, dim: int, seed: int, chosen: Mapping[str, str] | None = None) -> Self:
        """The spec for the method that `key` names.

        It takes from `chosen` the options that this method has, and defaults for the rest.
        """
        check_settings(dim, seed)
        options = {o: (chosen or {}).get(o.name, o.default) for o in METHODS[key].options}
        for option, value in options.items():
            option.check(value)
        named = tuple((option.name, value) for option, value in options.items())
        return cls(key, METHODS[key].fixed_dim or dim, 0, named).at_seed(seed)

    def at_seed(self, seed: int) -> Self:
        return replace(self, seed=seed) if self.method.has_seed else self

    def searching(self, where: Predicate | None, model: str | None = None) -> Self:
        """This spec, with its meaning taken from the column that the predicate's `~` searches.

        `model` names the sentence model. A method that takes no meaning keeps its spec as it is.
        """
        if not self.takes_meaning:
            return self
        return replace(
            self, meaning=Meaning(where.similar.column if where and where.similar else None, model)
        )

    @property
    def method(self) -> Method:
        return METHODS[self.key]

    @property
    def takes_meaning(self) -> bool:
        return self.method.takes_meaning

    def can_search(self, *, by_vectors: bool) -> bool:
        """Can the method answer a `~` on text or, with `by_vectors`, on the user's own vectors?"""
        return self.takes_meaning or (self.method.knows_meaning and not by_vectors)

    @property
    def label(self) -> str:
        """The spec's name for display, such as "EmbDI quick 300".

        An option is left out only if its value is both the default and the paper's choice.
        """
        named = [value for o, value in self._chosen if not value == o.default == o.paper]
        dims = [] if self.takes_meaning else [str(self.dim)]
        return " ".join([self.method.name, *named, *dims])

    @property
    def departures(self) -> list[str]:
        """Each choice that isn't the paper's, with its price, in Markdown."""
        return [o.departure(v) for o, v in self._chosen if v != o.paper]

    @property
    def base(self) -> "Spec":
        """The spec whose vectors this one shares."""
        base = Spec.of(self.key, self.dim, self.seed, self._options(refits=True))
        return replace(base, meaning=self.meaning)

    def view(self, model: Embedding) -> Embedding:
        """A copy of a fitted model that shares its vectors, but scores as this spec asks."""
        return replace(model, **self._options(refits=False))

    def min_dim(self, n_columns: int) -> int:
        return self.method.min_dim(n_columns, dict(self.options))

    def size(self, table: Table, n_rows: int | None = None, m: int | None = None) -> Size:
        return self.method.size(table, self.meaning, n_rows, m)

    def download(self, table: Table) -> Download | None:
        """What must be downloaded before a fit, or None. The user's own vectors need nothing."""
        return self.method.download(table, self.meaning)

    def cost(self, size: Size) -> Cost:
        return self.method.cost(size, self.dim, dict(self.options))

    def scoring_seconds(self, size: Size) -> float:
        return self.method.scoring_seconds(size, self.dim, dict(self.options))

    def check(self, size: Size) -> None:
        """Raise `ValueError` before a fit if the dimension is too small or memory too short."""
        if self.dim < (least := self.min_dim(size.n_columns)):
            raise ValueError(
                f"{self.label} needs a dimension of at least {least} for {size.n_columns} columns."
            )
        check_budget(self.cost(size).peak_bytes)

    def fit(self, table: Table, progress: Progress = no_progress) -> Embedding:
        self.check(self.size(table))
        options = self._options(refits=True)
        if self.takes_meaning:
            options["meaning"] = self.meaning
        return self.view(
            self.method.fit(table, dim=self.dim, seed=self.seed, progress=progress, **options)
        )

    def fit_widths(
        self, table: Table, ms: Sequence[int], progress: Progress
    ) -> Iterator[Embedding]:
        """An embedding of the table's first m columns, for each m of the ascending `ms`.

        Each embedding is valid only until the next is taken from the iterator.
        """
        widest = table.select(table.columns[: ms[-1]])
        if len(ms) > 2 and self.may_grow(Size.of(widest)):
            options = dict(self.options)
            if grown := self.method.grow(widest, ms, self.dim, self.seed, options, progress):
                return map(self.view, grown)
        return (self.fit(table.select(table.columns[:m]), progress) for m in ms)

    def may_grow(self, size: Size) -> bool:
        return 4 * self.cost(size).peak_bytes <= memory_budget()

    @property
    def _chosen(self) -> list[tuple[Option, str]]:
        return list(zip(self.method.options, dict(self.options).values(), strict=True))

    def _options(self, *, refits: bool) -> dict[str, Any]:
        return {option.name: value for option, value in self._chosen if option.refits == refits}


DEFAULT_COMPARED = (Spec.of(DEFAULT_METHOD, DEFAULT_DIM, 0), Spec.of("embdi", 300, 0))


def variants(key: str, dims: Sequence[int], chosen: Mapping[str, Sequence[str]]) -> list[Spec]:
    """A method's specs for every combination of the chosen options and dimensions, at seed 0."""
    names = [option.name for option in METHODS[key].options if option.name in chosen]
    combinations = product(*(chosen[name] for name in names))
    specs = (
        Spec.of(key, dim, 0, dict(zip(names, values, strict=True)))
        for values in combinations
        for dim in dims
    )
    return list(dict.fromkeys(specs))


def studied() -> dict[str, Method]:
    """The methods that the paper's study can measure.

    A method with exact filters is left out, because the study would have nothing to find.
    """
    return {key: method for key, method in METHODS.items() if not method.takes_meaning}


def paper_models() -> tuple[Spec, ...]:
    return tuple(spec for key, m in METHODS.items() for spec in variants(key, m.study_dims, {}))


def catalogue(more_dims: Iterable[int] = ()) -> list[Spec]:
    """Every variant of every method, at the usual dimensions and at `more_dims`."""
    dims = sorted({128, *more_dims, *(spec.dim for spec in paper_models())})
    every = {option.name: list(option.choices) for option in OPTIONS}
    return [spec for key in METHODS for spec in variants(key, dims, every)]
