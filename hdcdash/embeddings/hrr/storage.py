"""The storage forms that HRR's vectors allow, and its thresholds as each form needs them."""

from math import sqrt
from typing import get_args

from hdcdash import theory
from hdcdash.embeddings.hrr.scoring import hrr_lines
from hdcdash.embeddings.storage import Storage, as_bits, check_form, in_units, int8_scale
from hdcdash.theory import Roles
from hdcdash.thresholds.threshold import Rule

NO_BITS = (
    "Orthogonal roles can't be stored as bits: their threshold rests on exact scores, which signs "
    "don't keep. Store them as int8, or use random roles."
)


def storages_for(roles: Roles) -> list[Storage]:
    return [storage for storage in get_args(Storage) if storage != "bit" or roles == "random"]


def check_storage(storage: str, roles: Roles) -> None:
    check_form(storage)
    if storage not in storages_for(roles):
        raise ValueError(NO_BITS)


def threshold(
    shape: tuple[int, int], m: int, dim: int, roles: Roles, rule: Rule, storage: Storage
) -> float:
    """The threshold from theory, in the storage form's units.

    It is corrected for what that form does to the scores. `shape` is the predicate's numbers of
    equalities and of inequalities, and `m` is the number of columns.
    """
    lines = hrr_lines(shape, m, dim, roles, "bundle")
    tau = lines.threshold(rule)
    if storage == "int8" and roles == "orthogonal":
        # Rounding both vectors is all the noise that a match has: allow three deviations of it.
        tau -= 3 * sqrt(2 / 12) / int8_scale(dim)
    elif storage == "bit":
        match = as_bits(lines.expected)
        tau = match - (lines.expected - lines.advised)
        if rule == "separating":
            near_miss = as_bits(lines.expected - theory.near_miss_gap(*shape, m))
            tau = min(tau, theory.even_odds(match, near_miss, 1 / dim, shape[0]))
    return in_units(tau, dim, storage)
