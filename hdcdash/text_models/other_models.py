"""Any other sentence model, from the hub or a folder, run by sentence-transformers on PyTorch."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np

from hdcdash.blocks import Progress, no_progress, slices
from hdcdash.text import size
from hdcdash.text_models import model_files
from hdcdash.text_models.encoder import Download, ModelError, Prefixes, Unread
from hdcdash.text_models.legibility import n_letters
from hdcdash.vectors import Vectors, normalize

MISSING_EXTRA = (
    "A sentence model other than MiniLM needs sentence-transformers and PyTorch. In hdcdash's "
    'folder, run: pip install ".[models]" (or pip install sentence-transformers).'
)
_TEXTS_AT_ONCE, _MOST_CHARACTERS = 128, 20_000
_TORCH_BYTES = 600_000_000
_turn = Lock()  # a tokenizer changes its own settings on each call, so threads can't share one


@dataclass(frozen=True)
class Facts:
    """What a page says of a model, and plans by, before the model is on this machine."""

    dim: int
    most_tokens: int
    n_bytes: int
    seconds_a_token: float
    prefixes: Prefixes


@dataclass(frozen=True, eq=False)
class OtherModel:
    """The `TextEncoder` for a name on the hub, or for the absolute path of a folder."""

    name: str
    pinned: str | None = None  # the revision to insist on. None takes the one that is found
    known: Facts | None = None

    language_note = "Choose a model that was trained on the language of these texts."

    @cached_property
    def revision(self) -> str:
        return self.pinned or self._found_revision()

    @property
    def dim(self) -> int:
        return self._facts.dim

    @property
    def most_tokens(self) -> int:
        return self._facts.most_tokens

    @property
    def prefixes(self) -> Prefixes:
        return self._facts.prefixes

    @property
    def seconds_a_token(self) -> float:
        return self._facts.seconds_a_token

    @property
    def runtime_bytes(self) -> int:
        return _TORCH_BYTES + self._facts.n_bytes

    def pending_download(self) -> Download | None:
        """The download that the model needs, or None if it is on this machine.

        Raises `ModelError` if sentence-transformers isn't installed, since the model couldn't run
        even after a download.
        """
        if not is_installed():
            raise ModelError(MISSING_EXTRA)
        if Path(self.name).is_absolute() or model_files.cached_snapshot(self.name, self.pinned):
            return None
        how_large = f" of {size(self.known.n_bytes)}" if self.known else ""
        notice = (
            f"This needs the sentence model {self.name}: a download{how_large} from Hugging Face, "
            "once. Nothing of your table leaves this machine."
        )
        return Download(notice, self._download)

    def embed(self, texts: Sequence[str], progress: Progress = no_progress) -> Vectors:
        model, valid = self._model(), [*map(_valid, texts)]
        vectors = np.empty((len(texts), self.dim), np.float32)
        by_length = np.argsort([*map(len, valid)], kind="stable")  # so that little is padding
        for part in slices(len(texts), _TEXTS_AT_ONCE):
            rows = by_length[part]
            with _turn:
                batch = [valid[i] for i in rows]
                vectors[rows] = model.encode(batch, prompt="", show_progress_bar=False)
            progress(part.stop / len(texts))
        return normalize(vectors)

    def unread(self, texts: Sequence[str]) -> Unread:
        tokenizer = self._model().tokenizer
        is_cut, is_unknown = np.zeros((2, len(texts)), bool)
        for part in slices(len(texts), _TEXTS_AT_ONCE):
            valid = [*map(_valid, texts[part])]
            with _turn:
                tokens = tokenizer(valid, truncation=False, verbose=False)["input_ids"]
            for i, (text, ids) in enumerate(zip(valid, tokens, strict=True), part.start):
                is_cut[i] = len(ids) > self.most_tokens or len(texts[i]) > _MOST_CHARACTERS
                if tokenizer.unk_token_id in ids:
                    known = tokenizer.decode(ids, skip_special_tokens=True)
                    is_unknown[i] = 2 * n_letters(known) <= n_letters(text)
        return Unread(is_cut, is_unknown)

    @cached_property
    def _facts(self) -> Facts:
        if self.known:
            return self.known
        model = self._model()
        n_bytes = sum(path.stat().st_size for path in self._folder().glob("**/*.safetensors"))
        prompts = model.prompts or {}
        passage = prompts.get("document") or prompts.get("passage") or ""
        prefixes = Prefixes(prompts.get("query") or "", passage)
        with _turn:
            dim = len(model.encode("", prompt="", show_progress_bar=False))
        return Facts(dim, model.max_seq_length, n_bytes, 3e-12 * n_bytes, prefixes)

    def _model(self) -> Any:
        if not is_installed():
            raise ModelError(MISSING_EXTRA)
        if (found := self._found_revision()) != self.revision:
            raise ModelError(
                f"The files of the sentence model {self.name} have changed: their revision is "
                f"{found[:12]}, and was {self.revision[:12]}. Vectors and a τ from the old files "
                "don't hold for the new. Restore them, or fit and calibrate again."
            )
        with _turn:
            return _loaded(self._folder(), self.revision, self.name)

    def _found_revision(self) -> str:
        folder = self._folder()
        return model_files.folder_revision(folder) if Path(self.name).is_absolute() else folder.name

    def _folder(self) -> Path:
        if (path := Path(self.name)).is_absolute():
            if not path.is_dir():
                raise ModelError(f"The sentence model's folder, {path}, isn't there.")
            return path
        if download := self.pending_download():
            print(download.notice, file=sys.stderr)
            download.fetch(no_progress)
        if not (folder := model_files.cached_snapshot(self.name, self.pinned)):
            raise ModelError(f"{self.name} has no config.json, so it is no sentence model.")
        return folder

    def _download(self, progress: Progress) -> bool:
        model_files.fetch(self.name, self.pinned, progress)
        return True


def is_installed() -> bool:
    """Is sentence-transformers, an optional dependency, installed?"""
    return find_spec("sentence_transformers") is not None


def _valid(text: str) -> str:
    return text[:_MOST_CHARACTERS].encode("utf-8", "replace").decode()


@lru_cache(3)
def _loaded(folder: Path, revision: str, name: str) -> Any:
    model_files.check_is_safe(folder, name)
    from sentence_transformers import SentenceTransformer
    from transformers.utils.logging import disable_progress_bar

    disable_progress_bar()
    try:
        return SentenceTransformer(
            str(folder),
            device="cpu",
            local_files_only=True,
            trust_remote_code=False,
            model_kwargs={"use_safetensors": True, "dtype": "float32"},
        )
    except Exception as error:  # each of its libraries has errors of its own
        raise ModelError(f"The sentence model {name} couldn't be loaded: {error}") from error
