import zipfile

import pandas as pd

from tests.browser.driver import visit


def test_the_pages_faiss_snippet_finds_the_pages_rows(page, address, tmp_path, monkeypatch):
    def download(name):
        with page.expect_download() as started:
            page.get_by_role("button", name=name).click()
        return started.value.path()

    visit(
        page,
        f"{address}/?scoring=per-condition&tau=0.02&rows=3000&show=rows&where=origin=JFK and "
        "dest=LAX and carrier!=AA",
    )
    listed = pd.read_csv(download("Retrieved and missed rows")).query("outcome != 'missed'")
    page.get_by_text("Export the vectors").click()
    zipfile.ZipFile(download("vectors.zip")).extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    exec(page.get_by_test_id("stCode").locator("code").inner_text(), found := {})
    assert len(listed) > 20
    assert found["rows"].tolist() == sorted(listed["row"])
