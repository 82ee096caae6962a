"""A column's meaning: the user's own vectors, or a sentence model's for its text."""

from collections.abc import Hashable
from hashlib import sha256
from threading import Lock
from weakref import WeakKeyDictionary, WeakValueDictionary

from cachetools import LRUCache, cached

from hdcdash.blocks import Progress
from hdcdash.predicate import PredicateError
from hdcdash.table import Domain
from hdcdash.text_models.encoder import TextEncoder, identity
from hdcdash.text_models.legibility import query_doubts
from hdcdash.values.vectors import fault_of, parse_vector
from hdcdash.vectors import Vectors, normalize

_FEWEST_NUMBERS = 32  # of a pasted vector. A shorter list may be meant as text

# An encoder embeds texts once, for as long as a table or a model has them. `_by_texts` finds the
# vectors, and `_by_domain` keeps them alive. Both tell encoders apart by their `identity`.
_by_texts: WeakValueDictionary[Hashable, Vectors] = WeakValueDictionary()
_by_domain: WeakKeyDictionary[Domain, dict[Hashable, Vectors]] = WeakKeyDictionary()

_queries: LRUCache[Hashable, Vectors] = LRUCache(64)
_queries_lock = Lock()


def is_embedded(encoder: TextEncoder, domain: Domain) -> bool:
    """Has this encoder already embedded the column's values?"""
    return identity(encoder) in _by_domain.get(domain, {}) or _key(encoder, domain) in _by_texts


def text_vectors(encoder: TextEncoder, domain: Domain, progress: Progress) -> Vectors:
    """A vector for each of the column's values."""
    key = _key(encoder, domain)
    if (vectors := _by_texts.get(key)) is None:
        vectors = encoder.embed(domain.values, progress)
    _by_texts[key] = _by_domain.setdefault(domain, {})[identity(encoder)] = vectors
    return vectors


def forget_queries() -> None:
    with _queries_lock:
        _queries.clear()


def pasted_vector(text: str, dim: int) -> Vectors:
    try:
        vector = parse_vector(text)
        if fault := fault_of(vector, dim):
            raise ValueError(fault)
    except ValueError as error:
        raise PredicateError(
            f"With your own vectors, ~ takes a row, as in ~ row 17, or a vector of {dim:,} "
            f"numbers, as in ~ '[0.1, 0.2]'. This one {error}."
        ) from None
    return normalize(vector / abs(vector).max())


@cached(_queries, key=lambda encoder, text: (identity(encoder), text), lock=_queries_lock)
def text_vector(encoder: TextEncoder, text: str) -> Vectors:
    """The vector of a query, which may also be one of the model's own vectors, pasted."""
    if (pasted := _models_vector(text, encoder.dim)) is not None:
        return pasted
    vector: Vectors = encoder.embed([text], as_query=True)[0]
    return vector


def sought_doubts(encoder: TextEncoder, text: str) -> list[str]:
    return query_doubts(encoder, text) if _models_vector(text, encoder.dim) is None else []


def _models_vector(text: str, dim: int) -> Vectors | None:
    """None for a text. A long list of numbers is a vector, and is refused if it doesn't fit."""
    try:
        vector = parse_vector(text)
    except ValueError:
        return None
    if len(vector) < _FEWEST_NUMBERS:
        return None
    if len(vector) != dim:
        raise PredicateError(
            f"This query is a vector of {len(vector):,} numbers, but the column is text, which the "
            f"sentence model turns into {dim}. Search for a text, or put the other model's vectors "
            "in a column and search that."
        )
    if fault := fault_of(vector, dim):
        raise PredicateError(f"The vector in this query {fault}.")
    return normalize(vector / abs(vector).max())


def _key(encoder: TextEncoder, domain: Domain) -> Hashable:
    digest = sha256(repr(domain.values).encode("utf-8", "surrogatepass")).digest()
    return identity(encoder), digest
