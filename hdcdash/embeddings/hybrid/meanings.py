"""A column's meaning: the user's own vectors, or a sentence model's for its text."""

from contextlib import suppress
from functools import lru_cache
from hashlib import sha256
from weakref import WeakKeyDictionary, WeakValueDictionary

from hdcdash.embeddings.blocks import Progress
from hdcdash.embeddings.minilm.sentences import sentence_model
from hdcdash.embeddings.vectors import Vectors, normalize
from hdcdash.predicate import PredicateError
from hdcdash.table import Domain, Table
from hdcdash.values.scales import kind_of
from hdcdash.values.vectors import fault_of, parse_vector, vector_columns

# Texts are embedded once, for as long as a table or a model has them.
_by_texts: WeakValueDictionary[bytes, Vectors] = WeakValueDictionary()
_by_domain: WeakKeyDictionary[Domain, Vectors] = WeakKeyDictionary()


def likely_meaning(table: Table) -> str:
    """A column of vectors, or else the one with the most distinct text."""
    if own := vector_columns(table):
        return max(own, key=own.__getitem__)
    domains = table.without_lists.domains
    longest_first = sorted(domains, key=lambda name: -domains[name].n_characters[0])
    return next((name for name in longest_first if not kind_of(domains[name])), table.columns[0])


def is_embedded(domain: Domain) -> bool:
    return domain in _by_domain or _digest(domain) in _by_texts


def text_vectors(domain: Domain, progress: Progress) -> Vectors:
    """One for each value."""
    key = _digest(domain)
    if (vectors := _by_texts.get(key)) is None:
        vectors, _ = sentence_model(lambda _: progress(0)).embed(domain.values, progress)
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
    """Of a query, which may also be the model's vector, pasted."""
    with suppress(PredicateError):
        return pasted_vector(text, dim)
    vector: Vectors = sentence_model().embed([text])[0][0]
    return vector


def _digest(domain: Domain) -> bytes:
    return sha256(repr(domain.values).encode("utf-8", "surrogatepass")).digest()
