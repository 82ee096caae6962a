"""The methods on offer, and `Spec`: one of them with all of its settings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

from hdcdash.embeddings import embdi, hrr
from hdcdash.embeddings.base import Embedding, Method, check_settings
from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.embeddings.budget import Cost, Size, check_budget
from hdcdash.table import Table

METHODS: dict[str, Method] = {
    "hrr": hrr.METHOD,
    "embdi": embdi.METHOD,
}
OPTIONS = [option for method in METHODS.values() for option in method.options]


@dataclass(frozen=True)
class Spec:
    """With a table's fingerprint, the key of an embedding."""

    key: str
    dim: int
    seed: int
    options: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, key: str, dim: int, seed: int, chosen: Mapping[str, str] | None = None) -> Self:
        """Takes from `chosen` the options that this method has, and defaults for the rest."""
        check_settings(dim, seed)
        options = {o: (chosen or {}).get(o.name, o.default) for o in METHODS[key].options}
        for option, value in options.items():
            option.check(value)
        return cls(key, dim, seed, tuple((o.name, value) for o, value in options.items()))

    @property
    def method(self) -> Method:
        return METHODS[self.key]

    @property
    def family(self) -> str:
        """The method and its options: "EmbDI quick"."""
        chosen = zip(self.method.options, dict(self.options).values(), strict=True)
        named = [value for o, value in chosen if o.always_named or value != o.default]
        return " ".join([self.method.name, *named])

    @property
    def label(self) -> str:
        return f"{self.family} {self.dim}"

    def cost(self, size: Size) -> Cost:
        return self.method.cost(size, self.dim, dict(self.options))

    def check(self, size: Size) -> None:
        """Raise now what `fit` would raise."""
        check_budget(self.cost(size).peak_bytes)

    def fit(self, table: Table, progress: Progress = no_progress) -> Embedding:
        options = dict(self.options)
        return self.method.fit(table, dim=self.dim, seed=self.seed, progress=progress, **options)


def variants(key: str, dims: Sequence[int], chosen: Mapping[str, Sequence[str]]) -> list[Spec]:
    """A method with every combination of the chosen options and dimensions, at seed 0."""
    names = [option.name for option in METHODS[key].options if option.name in chosen]
    combinations = product(*(chosen[name] for name in names))
    return [
        Spec.of(key, dim, 0, dict(zip(names, values, strict=True)))
        for values in combinations
        for dim in dims
    ]


def paper_models() -> tuple[Spec, ...]:
    return tuple(spec for key, m in METHODS.items() for spec in variants(key, m.study_dims, {}))


def catalogue(more_dims: Iterable[int] = ()) -> list[Spec]:
    """Every variant of every method, at the usual dimensions and at these."""
    dims = sorted({128, *more_dims, *(spec.dim for spec in paper_models())})
    every = {option.name: list(option.choices) for option in OPTIONS}
    return [spec for key in METHODS for spec in variants(key, dims, every)]
