"""The download, against a hub of our own on loopback."""

import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import huggingface_hub
import pytest
from huggingface_hub import constants

from hdcdash.text_models import download, minilm_files
from hdcdash.text_models.encoder import ModelError

PIECE = 2**16  # what the client reports at once
BODY = b"x" * 3 * PIECE


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """What it does is the test's to set."""
    plan = {"status": 200, "before_a_piece": lambda: None, "n_sent": len(BODY)}
    is_over = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            self.send_response(plan["status"])
            self.send_header("X-Repo-Commit", minilm_files.REVISION)
            self.send_header("ETag", f'"{len(self.path)}"')
            self.send_header("Content-Length", str(len(BODY)))
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            for start in range(0, plan["n_sent"], PIECE):
                plan["before_a_piece"]()
                self.wfile.write(BODY[start : start + PIECE])
            if plan["n_sent"] < len(BODY):
                is_over.wait(30)
                self.wfile.write(BODY[plan["n_sent"] :])

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        template = f"http://127.0.0.1:{server.server_port}/{{repo_id}}/{{revision}}/{{filename}}"
        monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", template)
        monkeypatch.setattr(constants, "HF_HUB_CACHE", str(tmp_path / "cache"))
        monkeypatch.setattr(constants, "HF_HUB_DOWNLOAD_TIMEOUT", 60)
        monkeypatch.delenv(minilm_files.SETTING, raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        plan["port"] = server.server_port
        yield plan
        is_over.set()
        server.shutdown()


def test_a_slow_download_goes_on_and_what_it_brings_is_checked(hub, monkeypatch):
    """On the test's own clock each piece takes 40 s, of the 60 s that the download waits."""
    may_send, seen = threading.Semaphore(), [0]
    hub["before_a_piece"] = lambda: may_send.acquire(timeout=60)
    monkeypatch.setattr(download, "time", SimpleNamespace(monotonic=lambda: 40 * len(seen)))

    def progress(share):
        if share > seen[-1]:
            seen.append(share)
            may_send.release()

    model, _ = minilm_files.paths(progress)
    assert (model.read_bytes(), len(seen) >= 6, minilm_files.pending()) == (BODY, True, None)
    with pytest.raises(ValueError, match=r"damaged or incomplete\. Delete"):
        minilm_files.checked(model, minilm_files.MODEL)


def test_a_download_that_stalls_is_given_up(hub, monkeypatch):
    hub["n_sent"] = PIECE
    monkeypatch.setattr(download, "PATIENCE", (2, 2))
    with pytest.raises(ModelError, match=r"It stalled: 127\.0\.0\.1 sent nothing for 2 s"):
        minilm_files.paths()


def shares_shown(monkeypatch, steps):
    """After each step that `steps(tqdm_class)` yields, for each of two files of 100 bytes."""
    is_wanted, is_shown, shown, found = threading.Event(), threading.Semaphore(0), [], []

    def fetch(*_, tqdm_class, **__):
        for _ in steps(tqdm_class):
            is_wanted.set()
            for _ in range(2):  # the first report may have been worked out before the step
                assert is_shown.acquire(timeout=60)
            found.append(shown[-1])

    def progress(share):
        shown.append(share)
        if is_wanted.is_set():
            is_shown.release()

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", fetch)
    download.download(minilm_files.REPOSITORY, minilm_files.REVISION, ["a", "b"], 200, progress)
    return found


def test_xets_two_bars_count_each_byte_once(hub, monkeypatch):
    xet = pytest.importorskip("huggingface_hub.utils._xet_progress_reporting")
    if not hasattr(xet, "XetDownloadProgressReporter"):
        pytest.skip("this client has one bar for a Xet download")

    def steps(bar):
        with xet.XetDownloadProgressReporter(
            reconstruction_desc="", total=100, log_level=0, tqdm_class=bar
        ) as reporter:
            for n_arrived, n_written in [(40, 0), (60, 50), (90, 100)]:  # it arrives compressed
                report = SimpleNamespace(
                    total_bytes=100,
                    total_bytes_completed=n_written,
                    total_transfer_bytes_completed=n_arrived,
                    total_bytes_completion_rate=None,
                    total_transfer_bytes_completion_rate=None,
                )
                yield reporter.update_progress(report)

    assert shares_shown(monkeypatch, steps) == [0.2, 0.3, 0.5, 0.7, 0.8, 1]


def test_a_download_that_resumes_counts_what_it_had_once(hub, monkeypatch):
    def steps(bar):
        yield bar(initial=20).update(20)
        yield bar(initial=40).update(60)

    assert shares_shown(monkeypatch, steps) == [0.2, 0.5, 0.7, 1]


@pytest.mark.parametrize(
    ("scheme", "says"),
    [
        ("socks5", "pip install socksio"),
        ("socks5h", "pip install socksio"),
        ("socks4", "must begin with http://, https:// or socks5://"),
    ],
)
def test_a_proxy_that_cannot_be_used_is_no_broken_download(hub, monkeypatch, scheme, says):
    monkeypatch.setitem(sys.modules, "socksio", None)
    for name in ("all_proxy", "http_proxy", "https_proxy"):
        monkeypatch.setenv(name, f"{scheme}://127.0.0.1:{hub['port']}")
    huggingface_hub.close_session()  # which has read the environment
    with pytest.raises(ModelError, match=says):
        minilm_files.paths()


@pytest.mark.parametrize(
    ("plan", "says"),
    [
        ({"status": 404}, r"refused it \(HTTP 404\)\. Check HF_ENDPOINT"),
        ({"status": 503}, r"busy or down \(HTTP 503\)\. Try again later"),
    ],
)
def test_a_failure_says_what_failed_and_what_to_do(hub, plan, says):
    hub.update(plan)
    with pytest.raises(ModelError, match=f"{says}.*{minilm_files.SETTING}"):
        minilm_files.paths()


def test_the_clients_own_settings_hold(hub, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file, where a folder should be")
    monkeypatch.setattr(minilm_files, "_cached", lambda name: None)
    with pytest.raises(ModelError, match=r"can't be written to .*cache"):
        minilm_files.paths()
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    with pytest.raises(ModelError, match="HF_HUB_OFFLINE is set"):
        minilm_files.paths()
