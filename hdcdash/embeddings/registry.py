"""The methods on offer, and `Spec`: one of them with all of its settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from hdcdash.embeddings import embdi, hrr
from hdcdash.embeddings.base import Embedding, Method, check_settings
from hdcdash.embeddings.blocks import Progress, no_progress
from hdcdash.embeddings.budget import Cost, Size
from hdcdash.table import Table

METHODS: dict[str, Method] = {
    "hrr": hrr.METHOD,
    "embdi": embdi.METHOD,
}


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

    def fit(self, table: Table, progress: Progress = no_progress) -> Embedding:
        options = dict(self.options)
        return self.method.fit(table, dim=self.dim, seed=self.seed, progress=progress, **options)
