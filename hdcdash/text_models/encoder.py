"""What hdcdash asks of a sentence model."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from hdcdash.blocks import Progress, no_progress
from hdcdash.table import Mask
from hdcdash.vectors import Vectors


class ModelError(ValueError):
    """A sentence model's files can't be had. The message says what to do."""


@dataclass(frozen=True)
class Download:
    """Files that have to be fetched before a model can run."""

    notice: str  # tells the user what is downloaded, how large it is and where it comes from
    fetch: Callable[[Progress], object]


class Unread(NamedTuple):
    """What a sentence model misses of some texts, with one bool for each."""

    is_cut: Mask  # the text is longer than the model reads
    is_unknown: Mask  # at least half of the text's characters are in unknown tokens


class Prefixes(NamedTuple):
    """What a model such as e5 expects before each text."""

    query: str = ""
    passage: str = ""

    @classmethod
    def of(cls, given: object) -> "Prefixes":
        is_pair = isinstance(given, list | tuple) and len(given) == 2
        if isinstance(given, list | tuple) and is_pair and all(isinstance(x, str) for x in given):
            return cls(*given)
        raise ValueError(
            "prefixes must be two texts, for queries and for rows, such as "
            f"('query: ', 'passage: '), and not {given!r}."
        )


class TextEncoder(Protocol):
    """A sentence model's weights and tokenizer. `pending_download` never loads or fetches them."""

    @property
    def name(self) -> str:
        """The model's name in a recipe: a built-in name, a name on the hub, or a folder's path."""

    @property
    def revision(self) -> str:
        """The revision of the weights: the hub's commit, or a digest of a folder's files."""

    @property
    def dim(self) -> int: ...

    @property
    def most_tokens(self) -> int:
        """The most tokens that the model reads of one text."""

    @property
    def prefixes(self) -> Prefixes:
        """The prefixes that the model is known to need before queries and rows."""

    @property
    def language_note(self) -> str:
        """Advice for a user whose texts are mostly unknown to the model."""

    @property
    def seconds_a_token(self) -> float:
        """The estimated time to embed one token, on two cores."""

    @property
    def runtime_bytes(self) -> int:
        """The memory that the model takes while it runs."""

    def pending_download(self) -> Download | None:
        """What must be fetched before the model can run, or None if it is on this machine."""

    def embed(self, texts: Sequence[str], progress: Progress = no_progress) -> Vectors:
        """A unit vector for each text, as an array of shape (len(texts), dim)."""

    def unread(self, texts: Sequence[str]) -> Unread:
        """Which of the texts the model cuts short, and which it mostly doesn't know."""


def identity(encoder: TextEncoder) -> tuple[str, str]:
    """The name and revision, which belong in the key of any cache of this encoder's results."""
    return encoder.name, encoder.revision


def reading_seconds(encoder: TextEncoder, n_texts: int, n_characters: float) -> float:
    """An estimate of the time to embed so many texts of this average length."""
    return encoder.seconds_a_token * n_texts * min(encoder.most_tokens, 2 + n_characters / 3.5)


@dataclass(frozen=True, eq=False)
class Reader:
    """A sentence model, with the prefixes that it is given before queries and before rows."""

    encoder: TextEncoder
    prefixes: Prefixes

    @property
    def cache_key(self) -> Hashable:
        return *identity(self.encoder), self.prefixes

    def passages(self, texts: Sequence[str], progress: Progress = no_progress) -> Vectors:
        return self.encoder.embed([self.prefixes.passage + text for text in texts], progress)

    def queries(self, texts: Sequence[str], progress: Progress = no_progress) -> Vectors:
        return self.encoder.embed([self.prefixes.query + text for text in texts], progress)
