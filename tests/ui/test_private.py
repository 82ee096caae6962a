"""What each of Streamlit's private parts is for, and that the pages outlive its loss."""

import logging
import re

from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.testing.v1 import AppTest

from hdcdash.ui import private
from tests.support import ROOT
from tests.ui.driver import edit, metrics, open_page, upload, words


def test_no_other_module_imports_one():
    for path in [*(ROOT / "hdcdash").rglob("*.py"), *(ROOT / "pages").glob("*.py")]:
        assert not re.search(r"(?m)^(from|import) streamlit\.", path.read_text("utf-8")), path


def test_the_run_tells_a_whole_page_from_a_fragment():
    script = "import streamlit as st\nfrom hdcdash.ui import private\n"
    app = AppTest.from_string(script + "st.text(private.may_be_fragment_run())").run()
    assert app.text[0].value == "False"


def test_the_file_manager_frees_streamlits_copy_of_an_upload(monkeypatch):
    dropped, remove = [], MemoryUploadedFileManager.remove_file

    def spy(manager, session, file_id):
        dropped.extend(file.data for file in manager.get_files(session, [file_id]))
        remove(manager, session, file_id)

    monkeypatch.setattr(MemoryUploadedFileManager, "remove_file", spy)
    upload(open_page(sample="penguins"), b"a\nx\n")
    assert dropped == [b"a\nx\n"]


def test_the_logger_gives_our_log_a_place():
    private.share_log("an example")
    assert logging.getLogger("an example").handlers


def test_without_them_an_upload_and_a_move_of_tau_still_work(monkeypatch):
    monkeypatch.setattr(private, "import_module", lambda name: object())
    private.share_log("another example")
    app = upload(open_page(sample="penguins"), b"a\nx\ny\nx\n")
    assert "3 rows" in words(app)
    assert metrics(edit(app, "tau", 0.5))["Found"] == 2
