"""The download, against a hub of our own on loopback."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from huggingface_hub import constants

from hdcdash.embeddings.minilm import download, files

BODY = b"x" * 300_000


@pytest.fixture
def hub(tmp_path, monkeypatch):
    """What it does is the test's to set."""
    plan, is_over = {"status": 200, "pause": 0, "n_sent": len(BODY)}, threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            self.send_response(plan["status"])
            self.send_header("X-Repo-Commit", files.REVISION)
            self.send_header("ETag", f'"{len(self.path)}"')
            self.send_header("Content-Length", str(len(BODY)))
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            for start in range(0, plan["n_sent"], 100_000):
                self.wfile.write(BODY[start : start + 100_000])
                time.sleep(plan["pause"])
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
        monkeypatch.setattr(download, "PATIENCE", (2, 2))
        monkeypatch.delenv(files.SETTING, raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield plan
        is_over.set()
        server.shutdown()


def test_a_slow_download_goes_on_and_what_it_brings_is_checked(hub):
    hub["pause"], seen = 0.6, []
    model, _ = files.paths(seen.append)
    assert (model.read_bytes(), seen[-1] > 0, files.pending()) == (BODY, True, None)
    with pytest.raises(ValueError, match=r"damaged or incomplete\. Delete"):
        files.checked(model, files.MODEL)


@pytest.mark.parametrize(
    ("plan", "says"),
    [
        ({"n_sent": 100_000}, "It stalled: 127.0.0.1 sent nothing for 2 s"),
        ({"status": 404}, r"refused it \(HTTP 404\)\. Check HF_ENDPOINT"),
        ({"status": 503}, r"busy or down \(HTTP 503\)\. Try again later"),
    ],
)
def test_a_failure_says_what_failed_and_what_to_do(hub, plan, says):
    hub.update(plan)
    with pytest.raises(files.ModelError, match=f"{says}.*{files.SETTING}"):
        files.paths()


def test_the_clients_own_settings_hold(hub, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file, where a folder should be")
    monkeypatch.setattr(files, "_cached", lambda name: None)
    with pytest.raises(files.ModelError, match=r"can't be written to .*cache"):
        files.paths()
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    with pytest.raises(files.ModelError, match="HF_HUB_OFFLINE is set"):
        files.paths()
