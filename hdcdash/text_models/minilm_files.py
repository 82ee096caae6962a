"""MiniLM's two files: in a folder that a setting names, or downloaded once from Hugging Face."""

import hashlib
import os
import sys
from pathlib import Path

from hdcdash.blocks import Progress, no_progress
from hdcdash.text_models.download import DownloadError, download
from hdcdash.text_models.encoder import Download, ModelError

SETTING = "HDCDASH_MINILM_DIR"
REPOSITORY, REVISION = "Xenova/all-MiniLM-L6-v2", "751bff37182d3f1213fa05d7196b954e230abad9"
MODEL, TOKENIZER = "onnx/model.onnx", "tokenizer.json"

_SHA256 = {
    TOKENIZER: "da0e79933b9ed51798a3ae27893d3c5fa4a201126cef75586296df9b4d2c62a0",
    MODEL: "759c3cd2b7fe7e93933ad23c4c9181b7396442a2ed746ec7c1d46192c469c46e",
}
N_BYTES = 91_099_267
_NOTICE = (
    "This needs the sentence model all-MiniLM-L6-v2: a download of 91 MB from Hugging Face, once. "
    "Nothing of your table leaves this machine."
)
_BY_HAND = (
    f"Or put model.onnx and tokenizer.json of huggingface.co/{REPOSITORY} in a folder, and name it "
    f"in {SETTING}."
)


def pending() -> Download | None:
    """The download that is needed to get MiniLM's files, or None if none is needed."""
    if os.environ.get(SETTING) or all(map(_cached, _SHA256)):
        return None
    return Download(_NOTICE, _download)


def paths(progress: Progress = no_progress) -> tuple[Path, Path]:
    """The paths of the model and the tokenizer, which are downloaded first if need be."""
    if pending():
        print(_NOTICE, file=sys.stderr)
        _download(progress)
    return _find(MODEL), _find(TOKENIZER)


def checked(path: Path, name: str) -> bytes:
    content = path.read_bytes()
    if hashlib.sha256(content).hexdigest() == _SHA256[name]:
        return content
    remedy = f"Delete {path.resolve()}, and it will be downloaded again."
    if os.environ.get(SETTING):
        remedy = f"Fetch {name} again from huggingface.co/{REPOSITORY}, at revision {REVISION[:7]}."
    raise ModelError(f"The model's file {path.name} is damaged or incomplete. {remedy}")


def _find(name: str) -> Path:
    folder = os.environ.get(SETTING)
    places = [Path(folder, name), Path(folder, Path(name).name)] if folder else [_cached(name)]
    if found := next((path for path in places if path and path.is_file()), None):
        return found
    raise ModelError(
        f"{SETTING} names the folder {folder}, which has no {Path(name).name}. Fetch {name} from "
        f"huggingface.co/{REPOSITORY}, or unset {SETTING} to have it downloaded."
    )


def _cached(name: str) -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    found = try_to_load_from_cache(REPOSITORY, name, revision=REVISION)
    return Path(found) if isinstance(found, str) else None


def _download(progress: Progress) -> bool:
    try:
        download(REPOSITORY, REVISION, list(_SHA256), N_BYTES, progress)
    except DownloadError as error:
        raise ModelError(
            f"The sentence model couldn't be downloaded. {error} {_BY_HAND}"
        ) from error
    return True
