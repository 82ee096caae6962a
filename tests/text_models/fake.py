"""A stand-in for the sentence model, which is quick and needs no files."""

from functools import lru_cache
from zlib import crc32

import numpy as np

from hdcdash.blocks import no_progress
from hdcdash.text_models.encoder import Unread
from hdcdash.text_models.onnx_minilm import OnnxMiniLM
from hdcdash.vectors import normalize


class FakeEncoder:
    """A text's vector is the sum of a random vector for each 3-gram of its words.

    So texts that are spelt alike score alike, and synonyms don't. It has the real model's name and
    figures, so that recipes and estimates are the same, and a revision of its own.
    """

    name = OnnxMiniLM.name
    dim = OnnxMiniLM.dim
    most_tokens = OnnxMiniLM.most_tokens
    prefixes = OnnxMiniLM.prefixes
    language_note = OnnxMiniLM.language_note
    seconds_a_token = OnnxMiniLM.seconds_a_token
    runtime_bytes = OnnxMiniLM.runtime_bytes

    def __init__(self, revision="fake"):
        self.revision = revision  # another gives other vectors

    def pending_download(self):
        return None

    def embed(self, texts, progress=no_progress):
        vectors = np.zeros((len(texts), self.dim), np.float32)
        for i, text in enumerate(texts):
            words = " ".join(text.lower().split()[: self.most_tokens])
            padded = f"  {words} "
            for start in range(len(padded) - 2):
                vectors[i] += _random_vector(self.revision + padded[start : start + 3], self.dim)
            progress((i + 1) / len(texts))
        return normalize(vectors)

    def unread(self, texts):
        """A word counts as one token, and no word is unknown."""
        is_cut = np.array([len(text.split()) > self.most_tokens for text in texts], bool)
        return Unread(is_cut, np.zeros(len(texts), bool))


@lru_cache(20_000)
def _random_vector(key, dim):
    seed = crc32(key.encode("utf-8", "surrogatepass"))
    return np.random.default_rng(seed).standard_normal(dim, np.float32)
