"""Two tabs of one browser."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import download, predicate_box, settle, upload, visit

ROWS = "Retrieved and missed rows"


def test_each_tab_downloads_its_own_upload_and_none_after_a_removal(context, page, address):
    visit(page, f"{address}/?sample=penguins&show=rows")
    upload(page, b"pet,home\ncat,flat\ndog,farm\n", "pets.csv")
    with context.new_page() as second:
        visit(second, page.url)
        expect(predicate_box(second)).to_have_value(predicate_box(page).input_value())
        upload(second, b"tool,shed\nrake,north\nspade,south\n", "tools.csv")
        assert {"pet", "home"} < set(pd.read_csv(download(page, ROWS)))

        second.get_by_role("button", name="Remove my data").click()
        second.get_by_role("button", name="Remove them").click()
        settle(second)

    downloads = []
    page.on("download", lambda each: downloads.append(each))
    page.get_by_role("button", name=ROWS).click()
    expect(page.get_by_test_id("stMain")).to_contain_text("Nothing was downloaded")
    settle(page)
    assert not downloads
    assert "pets.csv" not in page.inner_text("body")
    assert "cat" not in predicate_box(page).input_value()
