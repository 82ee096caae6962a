"""A column's meaning: the user's own vectors, or a sentence model's for its text."""

from functools import lru_cache
from hashlib import sha256
from weakref import WeakKeyDictionary, WeakValueDictionary

from hdcdash.blocks import Progress
from hdcdash.embeddings.minilm.legibility import query_doubts
from hdcdash.embeddings.minilm.sentences import sentence_model
from hdcdash.predicate import PredicateError
from hdcdash.table import Domain
from hdcdash.values.vectors import fault_of, parse_vector
from hdcdash.vectors import Vectors, normalize

_FEWEST_NUMBERS = 32  # of a pasted vector. A shorter list may be meant as text

# Texts are embedded once, for as long as a table or a model has them.
_by_texts: WeakValueDictionary[bytes, Vectors] = WeakValueDictionary()
_by_domain: WeakKeyDictionary[Domain, Vectors] = WeakKeyDictionary()


def is_embedded(domain: Domain) -> bool:
    return domain in _by_domain or _digest(domain) in _by_texts


def text_vectors(domain: Domain, progress: Progress) -> Vectors:
    """One for each value."""
    key = _digest(domain)
    if (vectors := _by_texts.get(key)) is None:
        vectors = sentence_model(lambda _: progress(0)).embed(domain.values, progress)
    _by_texts[key] = _by_domain[domain] = vectors
    return vectors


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


@lru_cache(64)
def text_vector(text: str, dim: int) -> Vectors:
    """The vector of a query, which may also be one of the model's own vectors, pasted."""
    if (pasted := _models_vector(text, dim)) is not None:
        return pasted
    vector: Vectors = sentence_model().embed([text])[0]
    return vector


def sought_doubts(text: str, dim: int) -> list[str]:
    return query_doubts(text) if _models_vector(text, dim) is None else []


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


def _digest(domain: Domain) -> bytes:
    return sha256(repr(domain.values).encode("utf-8", "surrogatepass")).digest()
