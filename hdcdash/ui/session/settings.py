"""What a tab has chosen. On a sample, all of it goes into the link."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from hdcdash.embeddings.registry import DEFAULT_COMPARED, DEFAULT_DIM, DEFAULT_METHOD, Spec
from hdcdash.evaluation.truth import Truth, subject
from hdcdash.planning.targets import Targets
from hdcdash.predicate import Predicate
from hdcdash.reading.samples import opening_table
from hdcdash.text_models.registry import offers
from hdcdash.thresholds.threshold import Rule, Threshold
from hdcdash.ui.session.details import Looks

MAX_K = 1000


@dataclass(frozen=True)
class Settings:
    table: str = field(default_factory=opening_table)  # a shared table's name, or an upload's key
    columns: tuple[str, ...] = ()  # none chosen means all
    n_rows: int | None = None
    vectors_as_text: bool = False
    key: str | None = None  # the column that names a store's rows, if the user has chosen
    method: str = DEFAULT_METHOD
    dim: int = DEFAULT_DIM
    seed: int = 0
    options: dict[str, str] = field(default_factory=dict)
    text_model: str | None = None  # the short name of an offered sentence model. None is MiniLM
    compared: tuple[Spec, ...] = ()
    targets: Targets = field(default_factory=Targets)
    where: Predicate | None = None  # None takes the table's opening predicate
    truth: Truth = "itself"
    rule: Rule = "advised"
    typed: Threshold | None = None  # the user's own τ, valid only for the scores it was set on
    k: int | None = None  # None retrieves by threshold
    looks: Looks = field(default_factory=Looks)

    @property
    def spec(self) -> Spec:
        return self.applied(Spec.of(self.method, self.dim, self.seed, self.options))

    def applied(self, spec: Spec) -> Spec:
        """The spec with this seed, and with the column and sentence model of this search."""
        model = offers()[self.text_model].name if self.text_model else None
        return spec.at_seed(self.seed).searching(self.where, model)

    @property
    def models(self) -> tuple[Spec, ...]:
        """The models to compare."""
        return self.compared or DEFAULT_COMPARED

    def changed(self, **changes: Any) -> Self:
        """A copy of the settings with these changes.

        The choice of ground truth belongs to one search, so another search resets it, unless the
        truth is the user's marks.
        """
        old, new = self.where, changes.get("where", self.where)
        if old and new and subject(old) != subject(new) and self.truth != "marks":
            changes.setdefault("truth", "itself")
        return replace(self, **changes)

    def for_table(self, key: str, *, keeps_predicate: bool) -> Self:
        """These settings for another table, without whatever names this one's columns or cells."""
        return replace(
            self,
            table=key,
            columns=(),
            n_rows=None,
            vectors_as_text=False,
            key=None,
            where=self.where if keeps_predicate else None,
            truth="itself",
            typed=None,
        )
