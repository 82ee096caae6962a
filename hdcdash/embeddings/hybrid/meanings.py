"""A column's meaning: the user's own vectors, or a sentence model's for its text."""

from collections.abc import Hashable
from hashlib import sha256
from threading import Lock
from weakref import WeakKeyDictionary, WeakValueDictionary

from cachetools import LRUCache, cached

from hdcdash.blocks import Progress
from hdcdash.predicate import PredicateError, Similar
from hdcdash.table import Domain
from hdcdash.text_models.encoder import Reader, TextEncoder
from hdcdash.text_models.legibility import query_doubts
from hdcdash.values.vectors import fault_of, parse_vector
from hdcdash.vectors import Vectors, normalize

# The fewest numbers that count as a pasted vector. A shorter list may be meant as text.
_FEWEST_NUMBERS = 32

# A reader embeds texts once, for as long as a table or a model has them. `_by_texts` finds the
# vectors, and `_by_domain` keeps them alive. Both tell readers apart by their `cache_key`.
_by_texts: WeakValueDictionary[Hashable, Vectors] = WeakValueDictionary()
_by_domain: WeakKeyDictionary[Domain, dict[Hashable, Vectors]] = WeakKeyDictionary()

_queries: LRUCache[Hashable, Vectors] = LRUCache(64)
_queries_lock = Lock()


def is_embedded(reader: Reader, domain: Domain) -> bool:
    """Has this reader already embedded the column's values?"""
    return reader.cache_key in _by_domain.get(domain, {}) or _key(reader, domain) in _by_texts


def text_vectors(reader: Reader, domain: Domain, progress: Progress) -> Vectors:
    """A vector for each of the column's values."""
    key = _key(reader, domain)
    if (vectors := _by_texts.get(key)) is None:
        vectors = reader.passages(domain.values, progress)
    _by_texts[key] = _by_domain.setdefault(domain, {})[reader.cache_key] = vectors
    return vectors


def forget_queries() -> None:
    with _queries_lock:
        _queries.clear()


def pasted_vector(similar: Similar, dim: int) -> Vectors:
    try:
        if similar.given_as == "text":
            raise ValueError("was given as text")
        vector = parse_vector(str(similar.to))
        if fault := fault_of(vector, dim):
            raise ValueError(fault)
    except ValueError as error:
        raise PredicateError(
            f"With your own vectors, ~ takes a row, as in ~ row 17, or a vector of {dim:,} "
            f"numbers, as in ~ '[0.1, 0.2]'. This one {error}."
        ) from None
    return normalize(vector / abs(vector).max())


def sought_vector(reader: Reader, similar: Similar) -> Vectors:
    """The unit vector that a `~` seeks: its text as embedded, or a vector pasted in its place."""
    pasted = _models_vector(similar, reader.encoder.dim)
    return _text_vector(reader, str(similar.to)) if pasted is None else pasted


def sought_doubts(encoder: TextEncoder, similar: Similar) -> list[str]:
    is_text = _models_vector(similar, encoder.dim) is None
    return query_doubts(encoder, str(similar.to)) if is_text else []


@cached(_queries, key=lambda reader, text: (reader.cache_key, text), lock=_queries_lock)
def _text_vector(reader: Reader, text: str) -> Vectors:
    vector: Vectors = reader.queries([text])[0]
    return vector


def _models_vector(similar: Similar, dim: int) -> Vectors | None:
    """The unit vector that a `~` gives in place of a text, or None if it gives a text.

    A long list of numbers counts as a vector, and is refused if it doesn't fit the sentence model.
    """
    if similar.given_as == "text":
        return None
    try:
        vector = parse_vector(str(similar.to))
    except ValueError:
        if similar.given_as == "vector":
            raise PredicateError("The vector in this query isn't a list of numbers.") from None
        return None
    if len(vector) < _FEWEST_NUMBERS and similar.given_as != "vector":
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


def _key(reader: Reader, domain: Domain) -> Hashable:
    digest = sha256(repr(domain.values).encode("utf-8", "surrogatepass")).digest()
    return reader.cache_key, digest
