"""What hdcdash asks of a sentence model."""

from collections.abc import Callable, Sequence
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

    notice: str  # of what, how large and from where
    fetch: Callable[[Progress], object]


class Unread(NamedTuple):
    """What a sentence model misses of some texts, with one bool for each."""

    is_cut: Mask  # it is longer than the model reads
    is_unknown: Mask  # at least half of its characters are in unknown tokens


class TextEncoder(Protocol):
    """A sentence model. Only `embed` and `unread` may load it or download it."""

    name: str  # as a recipe records it
    revision: str  # of its weights
    dim: int
    most_tokens: int  # that it reads of a text
    language_note: str  # a sentence for a user whose texts are mostly unknown to it
    seconds_a_token: float  # on two cores
    runtime_bytes: int  # the memory that it takes while it runs

    def pending_download(self) -> Download | None:
        """What must be fetched before the model can run, or None if it is on this machine."""

    def embed(
        self, texts: Sequence[str], progress: Progress = no_progress, *, as_query: bool = False
    ) -> Vectors:
        """(len(texts), dim) unit vectors. Some models read a query otherwise than a passage."""

    def unread(self, texts: Sequence[str]) -> Unread:
        """Which of the texts the model cuts short, and which it mostly doesn't know."""


def identity(encoder: TextEncoder) -> tuple[str, str]:
    """The name and revision, which belong in the key of any cache of this encoder's results."""
    return encoder.name, encoder.revision
