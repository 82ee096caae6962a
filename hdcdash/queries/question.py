"""What is asked: a predicate, of one table under one method, against some ground truth."""

from collections.abc import Hashable
from dataclasses import dataclass

from hdcdash.embeddings.registry import Spec
from hdcdash.evaluation.truth import Truth, subject
from hdcdash.evaluation.workloads import form_of
from hdcdash.predicate import Predicate
from hdcdash.table import Table


@dataclass(frozen=True, eq=False)
class Question:
    table: Table
    spec: Spec
    where: Predicate
    truth: Truth = "itself"

    @property
    def cache_key(self) -> Hashable:
        return self.table.key, self.spec, self.where, self.truth

    @property
    def scores(self) -> Hashable:
        """A key for this question's scores, which ties a threshold to them.

        The key leaves out the exact filters of a search by meaning, because they don't change the
        scores of the rows that pass.
        """
        sought = subject(self.where) if self.spec.takes_meaning else self.where
        return self.table.key, self.spec, sought


@dataclass(frozen=True, eq=False)
class Form:
    """A question whose cache key has only its predicate's columns and operators.

    Questions that differ only in their values therefore share results.
    """

    question: Question

    @property
    def cache_key(self) -> Hashable:
        return self.question.table.key, self.question.spec, form_of(self.question.where)
