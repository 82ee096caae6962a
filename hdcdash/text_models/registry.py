"""The sentence models: the built-in one, a short list of others, and any by name or folder."""

import os
import re
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from hdcdash.text import quoted
from hdcdash.text_models import minilm_files
from hdcdash.text_models.encoder import ModelError, Prefixes, TextEncoder
from hdcdash.text_models.model_files import folder_revision
from hdcdash.text_models.onnx_minilm import OnnxMiniLM
from hdcdash.text_models.other_models import Facts, OtherModel

SETTING = "HDCDASH_MODELS"  # more models for the pages to offer, with commas between them
DEFAULT_ENCODER = OnnxMiniLM.name

_LISTED = {
    OtherModel(
        "intfloat/e5-small-v2",
        "ffb93f3bd4047442299a41ebb6fa998a38507c52",
        Facts(384, 512, 134_400_000, 3e-4, Prefixes("query: ", "passage: ")),
    ): "English, for questions against passages",
    OtherModel(
        "sentence-transformers/all-mpnet-base-v2",
        "e8c3b32edf5434bc2275fc9bab85f82640a19130",
        Facts(768, 384, 438_700_000, 1.2e-3, Prefixes()),
    ): "English, larger and slower",
    OtherModel(
        "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
        "e8f8c211226b894fcb81acc59f3b34ba3efd5f42",
        Facts(384, 128, 484_800_000, 3e-4, Prefixes()),
    ): "For about 50 languages",
}
ENCODERS: dict[str, TextEncoder] = {OnnxMiniLM.name: OnnxMiniLM()} | {x.name: x for x in _LISTED}
_ON_THE_HUB = re.compile(r"\w[\w.-]*/\w[\w.-]*")


class Offer(NamedTuple):
    """A model that a visitor may choose."""

    name: str
    about: str  # the model's languages and its use
    n_bytes: int | None = None  # the size of the model's download, if that is known


def text_encoder(
    name: str | PathLike[str] = DEFAULT_ENCODER, revision: str | None = None
) -> TextEncoder:
    """The sentence model of this name or folder. Looking it up neither loads nor downloads it."""
    if not isinstance(name, str | PathLike):
        raise TypeError(f"Expected a model's name or folder, not {type(name).__name__}.")
    name = os.fspath(name)
    known = ENCODERS.get(name)
    if known and (revision is None or revision == known.revision):
        return known
    if name == DEFAULT_ENCODER:
        raise ModelError(f"This hdcdash has another revision of {name}, so upgrade hdcdash.")
    if revision:  # a revision comes from a recipe, which names a folder by its absolute path
        return _other(name, revision)
    if name and (folder := Path(name).expanduser()).is_dir():
        return _other(str(folder.resolve()), folder_revision(folder.resolve()))
    if _ON_THE_HUB.fullmatch(name):
        return _other(name, None)
    if listed := next((model for model in _LISTED if short_name(model.name) == name), None):
        return listed
    raise ModelError(
        f"There is no sentence model called {quoted(name)}. Give a folder, a name on the hub such "
        f"as intfloat/e5-small-v2, or {DEFAULT_ENCODER}, which is built in."
    )


def offers() -> dict[str, Offer]:
    """The models that the pages offer, by a short name that holds no path. The default is first."""
    found = {DEFAULT_ENCODER: Offer(DEFAULT_ENCODER, "English, built in", minilm_files.N_BYTES)}
    for model, about in _LISTED.items():
        assert model.known
        found[short_name(model.name)] = Offer(model.name, about, model.known.n_bytes)
    for name in _named(os.environ.get(SETTING, "")):
        if name not in (offer.name for offer in found.values()):
            label = short_name(name)
            label += f" ({len(found) + 1})" if label in found else ""
            found[label] = Offer(name, "Named when the server started")
    return found


def short_name(name: str) -> str:
    """A model's name without its publisher, or without the folders above its own."""
    return Path(name).name


@lru_cache(8)
def _named(setting: str) -> list[str]:
    """The names of the models that the setting lists.

    Each is registered, so that a name stands for one revision for as long as a server runs.
    """
    encoders = [text_encoder(name.strip()) for name in setting.split(",") if name.strip()]
    return [ENCODERS.setdefault(encoder.name, encoder).name for encoder in encoders]


@lru_cache(32)
def _other(name: str, revision: str | None) -> OtherModel:
    if not (Path(name).is_absolute() or _ON_THE_HUB.fullmatch(name)):
        raise ModelError(f"There is no sentence model called {quoted(name)}, so upgrade hdcdash.")
    return OtherModel(name, revision)
