"""Fetch files with the hub's own client, give up if it stalls, and say what went wrong."""

import errno
import time
from collections.abc import Sequence
from concurrent.futures import Future, wait
from threading import Event, Thread
from typing import Any
from urllib.parse import urlsplit

from tqdm import tqdm

from hdcdash.blocks import Progress

# The least and the most seconds to wait for a byte. The client's own timeout is held within these.
PATIENCE = 20, 60
# Bytes in a chunk. The client reports only whole chunks, and one of its default size takes minutes
# on a slow connection.
_CHUNK = 2**16
_DISK = (
    errno.ENOSPC,
    errno.EDQUOT,
    errno.EACCES,
    errno.EPERM,
    errno.EROFS,
    errno.ENOTDIR,
    errno.EEXIST,
)


class DownloadError(Exception):
    """A failed download. The message says what failed and what to do, in a sentence or two."""


def listing(repository: str, revision: str | None) -> dict[str, int]:
    """The size in bytes of each of a model's files on the hub, by its name."""
    from huggingface_hub import constants, model_info

    try:
        model = model_info(
            repository, revision=revision, files_metadata=True, token=False, timeout=PATIENCE[0]
        )
    except Exception as error:
        host = str(urlsplit(constants.ENDPOINT).hostname)
        raise DownloadError(_explained(error, host)) from error
    return {file.rfilename: file.size or 0 for file in model.siblings or []}


def download(
    repository: str, revision: str, names: Sequence[str], n_bytes: int, progress: Progress
) -> None:
    """Download these files of a repository into the cache of the hub's client.

    The client runs on a thread, since it can't be interrupted while it waits.
    """
    from huggingface_hub import constants, get_hf_file_metadata, hf_hub_download, hf_hub_url

    patience = min(max(constants.HF_HUB_DOWNLOAD_TIMEOUT, PATIENCE[0]), PATIENCE[1])
    constants.DOWNLOAD_CHUNK_SIZE = min(constants.DOWNLOAD_CHUNK_SIZE, _CHUNK)
    address = hf_hub_url(repository, names[0], revision=revision)
    outcome, is_abandoned = Future[None](), Event()
    heard_at = time.monotonic()
    received = dict.fromkeys(names, 0.0)

    def bar_for(name: str) -> type[Any]:
        """A progress bar class that records the bytes received of this file.

        A file can have several bars, and the furthest counts. Xet counts the same file on two bars,
        as it arrives and as it is written, and a download that resumes opens a new bar.
        """

        class Bar(tqdm):  # type: ignore[type-arg]
            def __init__(self, *_: Any, initial: float = 0, **__: Any) -> None:
                super().__init__(disable=True, initial=initial)

            def update(self, n: float | None = 1) -> None:
                nonlocal heard_at
                if is_abandoned.is_set():
                    raise DownloadError
                heard_at = time.monotonic()
                self.n += n or 0
                received[name] = max(received[name], self.n)

        return Bar

    def fetch() -> None:
        try:
            # One request with no retries: a download keeps trying for minutes with no network.
            get_hf_file_metadata(address, token=False, timeout=patience)
            for name in names:
                bar = bar_for(name)
                hf_hub_download(repository, name, revision=revision, token=False, tqdm_class=bar)
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=fetch, daemon=True).start()
    host = str(urlsplit(address).hostname)
    try:
        while not wait([outcome], timeout=0.2).done:
            progress(min(1, sum(received.values()) / n_bytes))
            if time.monotonic() - heard_at > patience:
                raise DownloadError(
                    f"It stalled: {host} sent nothing for {patience:g} s. Check the network, and "
                    "try again."
                )
    finally:
        is_abandoned.set()
    if error := outcome.exception():
        raise DownloadError(_explained(error, host)) from error


def _explained(error: BaseException, host: str) -> str:
    from huggingface_hub import constants
    from huggingface_hub.errors import OfflineModeIsEnabled

    causes = [error]
    while cause := causes[-1].__cause__:
        causes.append(cause)
    if any(isinstance(each, OfflineModeIsEnabled) for each in causes):
        return "HF_HUB_OFFLINE is set. Unset it for this one download."
    for each in causes:
        if isinstance(each, ImportError) and "socks" in str(each).lower():
            return (
                "Your proxy is a SOCKS proxy, and the library for those is missing. Run "
                "“pip install socksio” in the environment of hdcdash, and try again."
            )
        if isinstance(each, ValueError) and "scheme for proxy" in str(each):
            return (
                "The proxy in ALL_PROXY, HTTPS_PROXY or HTTP_PROXY is of a kind that can't be "
                "used. Its address must begin with http://, https:// or socks5://."
            )
        if isinstance(each, OSError) and each.errno in _DISK:
            return (
                f"It can't be written to {constants.HF_HUB_CACHE}: {each.strerror}. Make room "
                "there, or name another folder in HF_HOME."
            )
        status = getattr(getattr(each, "response", None), "status_code", 0)
        if status == 429 or status >= 500:
            return f"{host} is busy or down (HTTP {status}). Try again later."
        if status >= 400:
            return f"{host} refused it (HTTP {status}). Check HF_ENDPOINT, and any proxy."
    kind = type(causes[0]).__name__
    if "Connect" in kind or "Timeout" in kind:
        return (
            f"Check the network, and try again: {host} can't be reached, or its certificate isn't "
            "trusted."
        )
    return f"{host} broke off, or sent something else. Check any proxy, and try again."
