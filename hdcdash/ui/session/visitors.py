"""What the server keeps for each browser, so that it outlives a reload or a dropped connection."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol, TypeVar, cast, runtime_checkable
from weakref import WeakSet

from hdcdash.embeddings.budget import SETTING
from hdcdash.text import size
from hdcdash.ui.session.asking import Asking, queries_key
from hdcdash.ui.session.desk import Desk
from hdcdash.ui.session.settings import Settings
from hdcdash.ui.tables.files import Attempt, Upload
from hdcdash.work.cache import LIFETIME, size_of

T = TypeVar("T")

UPLOAD = "upload"
MOST_UPLOADS = 4  # the most uploads that a browser keeps: one for each of its tabs
MOST_VISITORS = 10_000


class Forgetful(Protocol):
    """A tab, as its visitor knows it."""

    def forget(self, notice: str | None) -> None: ...


@runtime_checkable
class SpansTables(Protocol):
    """A page's state that holds work on several tables at once, which no one desk can own."""

    def let_go(self, upload_key: str) -> None: ...


@dataclass(eq=False)
class Visitor:
    """One browser, with all of its tabs."""

    token: str
    seen_at: float = 0
    has_cookie: bool = True
    has_work: bool = False  # whether they have work whose loss they should be told of
    tabs: WeakSet[Forgetful] = field(default_factory=WeakSet)
    uploads: dict[str, Upload] = field(default_factory=dict)
    # Files being read, by the key of the upload that each will become.
    attempts: dict[str, Attempt] = field(default_factory=dict)
    # By table key, with the desk that was used last at the end.
    desks: dict[str, Desk] = field(default_factory=dict)
    decisions: dict[Hashable, Literal["started", "cancelled"]] = field(default_factory=dict)
    pages: dict[object, Any] = field(default_factory=dict)
    lesson_step: str = "start"
    _n_uploads: int = 0

    def state(self, kind: Callable[[], T]) -> T:
        """What a page keeps for this visitor. Its `nbytes`, if it has any, count as theirs."""
        if kind not in self.pages:
            self.pages[kind] = kind()
        return cast(T, self.pages[kind])

    @property
    def table_uploads(self) -> dict[str, Upload]:
        """The uploads that can be a tab's table. The Match page's have keys of their own."""
        return {key: upload for key, upload in list(self.uploads.items()) if key.startswith(UPLOAD)}

    @property
    def latest(self) -> Settings:
        """The settings that any of the tabs showed last."""
        shown = (desk.latest for desk in reversed(list(self.desks.values())))
        return next(filter(None, shown), Settings())

    def desk(self, key: str) -> Desk:
        """The desk of a sample or an upload, which thereby counts as the one used last."""
        desk = self.desks[key] = self.desks.pop(key, Desk())
        return desk

    def new_upload_key(self) -> str:
        """A key for a new upload.

        No key is given twice, so a tab or a link can never come to mean another file.
        """
        self._n_uploads += 1
        return UPLOAD if self._n_uploads == 1 else f"{UPLOAD}-{self._n_uploads}"

    def keep(self, key: str, upload: Upload) -> None:
        """Keep an upload. If it is a cleaner reading of the one before, the marks carry over."""
        earlier, desk = self.uploads.get(key), self.desks.get(key)
        if earlier and desk and (numbers := earlier.row_numbers_in(upload)):
            desk.carry_marks(earlier.origin.table.key, upload.origin.table.key, numbers)
        self.uploads[key] = upload

    def drop(self, key: str) -> None:
        """Let go of an upload, and of its queries, and of all that was done with it."""
        for part in (self.uploads, self.attempts, self.desks):
            part.pop(key, None)
            part.pop(queries_key(key), None)
        for state in list(self.pages.values()):
            if isinstance(state, SpansTables):
                state.let_go(key)

    @property
    def nbytes(self) -> int:
        held = (self.uploads, self.attempts, self.pages)
        return sum(size_of(value) for part in held for value in list(part.values()))

    def clear(self, notice: str | None = None) -> None:
        """Let go of every upload, mark and result, in each tab. Only samples' settings stay."""
        for key in [*self.uploads, *self.attempts]:
            self.drop(key)
        for desk in list(self.desks.values()):
            desk.marks.clear()
            desk.asking = Asking()
        self.decisions.clear()
        self.pages.clear()
        for tab in list(self.tabs):
            tab.forget(notice)


class Visitors:
    def __init__(self, max_bytes: int, on_expiry: Callable[[str], object]) -> None:
        self.max_bytes = max_bytes
        self._on_expiry = on_expiry
        self._by_token: dict[str, Visitor] = {}  # the longest idle first
        self._lock = threading.Lock()

    def visit(self, token: str) -> tuple[Visitor, bool]:
        """The visitor with this token, and whether we knew them."""
        with self._lock:
            known = self._by_token.pop(token, None)
            visitor = self._by_token[token] = known or Visitor(token)
            visitor.seen_at = time.monotonic()
            return visitor, known is not None

    def refusal(self, n_bytes: int, n_freed: int = 0) -> str | None:
        """The reason why `n_bytes` more can't be kept, or None if they can.

        Nobody's work is dropped to make room for them. One table alone always fits, as the reader's
        limits promise.
        """
        with self._lock:
            others = sum(visitor.nbytes for visitor in self._by_token.values()) - n_freed
        if others + n_bytes <= self.max_bytes or others < self.max_bytes / 100:
            return None
        return (
            f"It takes {size(n_bytes)}, and the server already keeps {size(others)} of the "
            f"{size(self.max_bytes)} that it may for its visitors. Try a smaller file, or later. "
            f"Whoever starts the server can raise {SETTING}."
        )

    def expire(self, seconds: float = LIFETIME) -> None:
        with self._lock:
            visitors = list(self._by_token.values())
            gone = {v for v in visitors if v.seen_at < time.monotonic() - seconds}
            # Past the limit on visitors, those with no work to lose are dropped first.
            gone.update(sorted(visitors, key=lambda v: v.has_work)[:-MOST_VISITORS])
            for visitor in gone:
                del self._by_token[visitor.token]
                visitor.clear()
                self._on_expiry(visitor.token)
