"""Texts to unit vectors, as sentence-transformers makes them: the mean of up to 256 tokens."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from hdcdash.embeddings.blocks import N_THREADS, Progress, no_progress, on_threads, part_of, slices
from hdcdash.embeddings.minilm import files
from hdcdash.embeddings.vectors import Vectors, normalize

DIM, MOST_TOKENS = 384, 256
SECONDS_A_TOKEN = 1.3e-4
RUNTIME_BYTES = 250_000_000 + 10_000_000 * N_THREADS
_TEXTS_AT_ONCE, _TOKENS_AT_ONCE = 20_000, 512
_MOST_CHARACTERS = 20_000  # far more than the model's tokens can span


@dataclass(frozen=True, eq=False)
class SentenceModel:
    session: Any
    tokenizer: Any

    def embed(self, texts: Sequence[str], progress: Progress = no_progress) -> tuple[Vectors, int]:
        """Their vectors, and how many of them were cut."""
        vectors, n_cut = np.empty((len(texts), DIM), np.float32), 0
        for part in slices(len(texts), _TEXTS_AT_ONCE):
            valid = [x[:_MOST_CHARACTERS].encode("utf-8", "replace").decode() for x in texts[part]]
            tokens = [each.ids for each in self.tokenizer.encode_batch(valid)]
            n_cut += sum(len(ids) > MOST_TOKENS for ids in tokens)
            # The last token, which ends a text, stays.
            tokens = [ids[:-1][: MOST_TOKENS - 1] + ids[-1:] for ids in tokens]
            step = part_of(progress, part.start / len(texts), part.stop / len(texts))
            self._fill(vectors[part], tokens, step)
        return vectors, n_cut

    def _fill(self, out: Vectors, tokens: list[list[int]], progress: Progress) -> None:
        """A batch holds texts of one length, so no time goes on padding."""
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


def sentence_model(progress: Progress = no_progress) -> SentenceModel:
    """`progress` is that of a download, if one is needed."""
    return _loaded(*files.paths(progress))


@lru_cache(1)
def _loaded(model: Path, tokenizer: Path) -> SentenceModel:
    import onnxruntime
    from tokenizers import Tokenizer

    # The file asks for 128 tokens, and each version of the library has its own way to undo that.
    settings = json.loads(files.checked(tokenizer, files.TOKENIZER))
    loaded: Any = Tokenizer.from_str(json.dumps(settings | {"truncation": None, "padding": None}))
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1  # a batch on each core is quicker than all cores on one
    weights = files.checked(model, files.MODEL)
    session = onnxruntime.InferenceSession(weights, options, ["CPUExecutionProvider"])
    return SentenceModel(session, loaded.compile() if hasattr(loaded, "compile") else loaded)
