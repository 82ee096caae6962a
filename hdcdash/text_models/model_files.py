"""The files of a sentence-transformers model, on the hub or in a folder, and which are safe.

Weights are read from safetensors alone, and no file of a model may name code to run.
"""

import hashlib
import json
from collections.abc import Iterator
from fnmatch import fnmatch
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import Any

from hdcdash.blocks import Progress
from hdcdash.text_models.download import DownloadError, download, listing
from hdcdash.text_models.encoder import ModelError

_WANTED = ("*.json", "*.safetensors", "*.txt", "*.model")
_OTHER_RUNTIMES = ("onnx", "openvino")
_MODULES = ("Transformer", "Pooling", "Normalize", "Dense")


def is_wanted(name: str) -> bool:
    """May this file of a model be read? `name` is its path within the model."""
    first = PurePosixPath(name).parts[0]
    is_elsewhere = first in _OTHER_RUNTIMES or first.startswith(".")
    return not is_elsewhere and any(fnmatch(name, pattern) for pattern in _WANTED)


def cached_snapshot(repository: str, revision: str | None) -> Path | None:
    """The folder in the hub's cache that holds the model's weights, if they have been fetched."""
    from huggingface_hub import try_to_load_from_cache

    found = try_to_load_from_cache(repository, "config.json", revision=revision)
    if isinstance(found, str) and any(Path(found).parent.glob("*.safetensors")):
        return Path(found).parent
    return None


def fetch(repository: str, revision: str | None, progress: Progress) -> None:
    """Download a model's files into the hub's cache.

    config.json comes last, so a cached model that has that file is complete.
    """
    try:
        sizes = {name: n for name, n in listing(repository, revision).items() if is_wanted(name)}
        if not any(name.endswith(".safetensors") for name in sizes):
            raise ModelError(_no_safetensors(repository))
        names = sorted(sizes, key=lambda name: name == "config.json")
        download(repository, revision or "main", names, max(1, sum(sizes.values())), progress)
    except DownloadError as error:
        raise ModelError(
            f"The sentence model {repository} couldn't be downloaded. {error} Check its name too, "
            "or give a folder that holds it."
        ) from error


def folder_revision(folder: Path) -> str:
    """A digest of the files that the model is read from. It changes when any of them does."""
    stamps = ((path, (stat := path.stat()).st_size, stat.st_mtime_ns) for path in _files(folder))
    return _digest(folder, tuple(stamps))


def check_is_safe(folder: Path, name: str) -> None:
    """Refuse a model whose weights are pickled, or whose settings name code."""
    if not any(folder.glob("*.safetensors")) and not any(folder.glob("0_*/*.safetensors")):
        raise ModelError(_no_safetensors(name))
    for module in settings(folder, "modules.json") or []:
        kind, place = str(module.get("type")), (folder / str(module.get("path", ""))).resolve()
        if not kind.startswith("sentence_transformers.") or kind.split(".")[-1] not in _MODULES:
            raise ModelError(_needs_code(name, kind))
        if not place.is_relative_to(folder.resolve()):
            raise ModelError(f"The sentence model {name} names files outside its own folder.")
        if kind.endswith(("Dense", "Transformer")) and not any(place.glob("*.safetensors")):
            raise ModelError(_no_safetensors(name))
    for path in _files(folder):
        if fnmatch(path.name, "*config*.json"):
            for setting in _code_in(settings(path.parent, path.name)):
                raise ModelError(_needs_code(name, f"{setting} in {path.name}"))


def settings(folder: Path, name: str) -> Any:
    """The content of one of the model's JSON files, or None if it has no such file."""
    try:
        return json.loads((folder / name).read_bytes())
    except FileNotFoundError:
        return None
    except ValueError as error:
        raise ModelError(f"The sentence model's file {name} is damaged: {error}.") from error


def _code_in(content: object) -> Iterator[str]:
    """The names of the settings that would import or fetch code, at any depth."""
    for key, value in content.items() if isinstance(content, dict) else ():
        is_kernel = "implementation" in key and "/" in str(value)
        is_import = key == "activation_function" and "." in str(value)
        if (
            (is_import and not str(value).startswith("torch.nn."))
            or is_kernel
            or (key in ("auto_map", "trust_remote_code") and value)
        ):
            yield key
        yield from _code_in(value)


def _files(folder: Path) -> list[Path]:
    found = (*folder.glob("*"), *folder.glob("[0-9]*_*/*"))
    return sorted(x for x in found if x.is_file() and is_wanted(x.relative_to(folder).as_posix()))


@lru_cache(16)
def _digest(folder: Path, stamps: tuple[tuple[Path, int, int], ...]) -> str:
    digest = hashlib.sha256()
    for path, *_ in stamps:
        with path.open("rb") as file:
            digest.update(path.relative_to(folder).as_posix().encode())
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:40]


def _no_safetensors(name: str) -> str:
    return (
        f"The sentence model {name} has no weights as safetensors. hdcdash reads no other kind, "
        "since a pickle can run code. Convert it, or choose another model."
    )


def _needs_code(name: str, what: str) -> str:
    return (
        f"The sentence model {name} needs code of its own ({what}), and hdcdash runs none. Embed "
        "your texts with it yourself, and give the vectors as a column."
    )
