"""What a tab has chosen. On a sample, all of it goes into the link."""

from dataclasses import dataclass, field

from hdcdash.embeddings.base import Rule
from hdcdash.embeddings.registry import METHODS, Spec
from hdcdash.planning.targets import Targets
from hdcdash.predicate import Predicate
from hdcdash.queries.truth import Truth
from hdcdash.reading.samples import DEFAULT_SAMPLE

MAX_K = 1000
DETAILS = {"projection": "Projection accuracy", "rows": "Rows", "export": "Export the vectors"}


@dataclass(frozen=True)
class Settings:
    table: str = DEFAULT_SAMPLE  # the key of a sample, or of one of the visitor's uploads
    columns: tuple[str, ...] = ()  # none chosen means all
    n_rows: int | None = None
    method: str = next(iter(METHODS))
    dim: int = 1024  # the paper's smallest at which a near miss seldom returns a row
    seed: int = 0
    options: dict[str, str] = field(default_factory=dict)
    compared: tuple[Spec, ...] = ()
    targets: Targets = field(default_factory=Targets)
    where: Predicate | None = None
    truth: Truth = "itself"
    vectors_as_text: bool = False
    rule: Rule = "advised"
    tau: float | None = None  # None follows the rule, or else the fitted threshold
    k: int | None = None  # None retrieves by threshold

    @property
    def spec(self) -> Spec:
        return Spec.of(self.method, self.dim, self.seed, self.options).searching(self.where)

    @property
    def models(self) -> tuple[Spec, ...]:
        """To compare. By default HRR at the opening dimension, and EmbDI at the paper's first."""
        return self.compared or (Spec.of("hrr", Settings.dim, 0), Spec.of("embdi", 300, 0))
