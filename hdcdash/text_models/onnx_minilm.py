"""all-MiniLM-L6-v2 on ONNX Runtime.

A text's vector is as sentence-transformers makes it: the mean of up to 256 tokens, at unit length.
"""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcdash.blocks import N_THREADS, Progress, no_progress, on_threads, part_of, slices
from hdcdash.text_models import minilm_files
from hdcdash.text_models.encoder import Download, Prefixes, Unread
from hdcdash.text_models.legibility import n_letters
from hdcdash.vectors import Vectors, normalize

_DIM, _MOST_TOKENS = 384, 256
_TEXTS_AT_ONCE, _TOKENS_AT_ONCE = 20_000, 512
_MOST_CHARACTERS = 20_000  # far more than the model's tokens can span
_UNKNOWN = 100  # the token for a word that the vocabulary can't spell


class OnnxMiniLM:
    """The `TextEncoder` for all-MiniLM-L6-v2."""

    name = "all-MiniLM-L6-v2"
    revision = minilm_files.REVISION
    dim = _DIM
    most_tokens = _MOST_TOKENS
    prefixes = Prefixes()
    language_note = (
        "MiniLM is for English, and different texts in another language can score alike. For "
        "those, choose a multilingual model: under “Sentence model” in the sidebar, or with "
        "Hybrid.fit(model=…)."
    )
    seconds_a_token = 1.3e-4
    runtime_bytes = 250_000_000 + 10_000_000 * N_THREADS

    def pending_download(self) -> Download | None:
        return minilm_files.pending()

    def embed(self, texts: Sequence[str], progress: Progress = no_progress) -> Vectors:
        # A download can be cancelled through `progress`, but doesn't count towards it.
        paths = minilm_files.paths(lambda _: progress(0))
        return _loaded(*paths).embed(texts, progress)

    def unread(self, texts: Sequence[str]) -> Unread:
        return _loaded(*minilm_files.paths()).unread(texts)


@dataclass(frozen=True, eq=False)
class _Runtime:
    """The model and its tokenizer, loaded into memory."""

    session: Any
    tokenizer: Any
    # Each token's length in characters, by its id. 0 for tokens that stand for no text.
    token_lengths: NDArray[np.intp]

    def embed(self, texts: Sequence[str], progress: Progress = no_progress) -> Vectors:
        vectors = np.empty((len(texts), _DIM), np.float32)
        for part in slices(len(texts), _TEXTS_AT_ONCE):
            # The last token, which ends a text, stays.
            tokens = [ids[:-1][: _MOST_TOKENS - 1] + ids[-1:] for ids in self._tokens(texts[part])]
            step = part_of(progress, part.start / len(texts), part.stop / len(texts))
            self._fill(vectors[part], tokens, step)
        return vectors

    def unread(self, texts: Sequence[str]) -> Unread:
        is_cut, is_unknown = np.zeros((2, len(texts)), bool)
        for part in slices(len(texts), _TEXTS_AT_ONCE):
            for i, ids in enumerate(self._tokens(texts[part]), part.start):
                is_cut[i] = len(ids) > _MOST_TOKENS or len(texts[i]) > _MOST_CHARACTERS
                if _UNKNOWN in ids:
                    n_known = self.token_lengths[ids].sum()
                    is_unknown[i] = 2 * n_known <= n_letters(texts[i][:_MOST_CHARACTERS])
        return Unread(is_cut, is_unknown)

    def _tokens(self, texts: Sequence[str]) -> list[list[int]]:
        valid = [text[:_MOST_CHARACTERS].encode("utf-8", "replace").decode() for text in texts]
        return [each.ids for each in self.tokenizer.encode_batch(valid)]

    def _fill(self, out: Vectors, tokens: list[list[int]], progress: Progress) -> None:
        """Write the vector of each tokenised text into `out`.

        A batch holds texts of one length, so no time goes on padding.
        """
        by_length = defaultdict(list)
        for i, ids in enumerate(tokens):
            by_length[len(ids)].append(i)
        batches = [
            rows[part]
            for length, rows in by_length.items()
            for part in slices(len(rows), _TOKENS_AT_ONCE // length)
        ]

        def run(rows: list[int]) -> None:
            ids = np.array([tokens[i] for i in rows], np.int64)
            given = {
                "input_ids": ids,
                "attention_mask": np.ones_like(ids),
                "token_type_ids": 0 * ids,
            }
            out[rows] = normalize(self.session.run(None, given)[0].mean(axis=1))

        on_threads(run, batches, progress)


@lru_cache(1)
def _loaded(model: Path, tokenizer: Path) -> _Runtime:
    import onnxruntime
    from tokenizers import Tokenizer

    # The file asks for 128 tokens, and each version of the library has its own way to undo that.
    settings = json.loads(minilm_files.checked(tokenizer, minilm_files.TOKENIZER))
    loaded: Any = Tokenizer.from_str(json.dumps(settings | {"truncation": None, "padding": None}))
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # a batch on each core is quicker than all cores on one
    weights = minilm_files.checked(model, minilm_files.MODEL)
    session = onnxruntime.InferenceSession(weights, options, ["CPUExecutionProvider"])
    lengths = np.zeros(len(vocabulary := settings["model"]["vocab"]), np.intp)
    for token, i in vocabulary.items():
        lengths[i] = 0 if re.fullmatch(r"\[\w+\]", token) else len(token.removeprefix("##"))
    quickest = loaded.compile() if hasattr(loaded, "compile") else loaded
    return _Runtime(session, quickest, lengths)
