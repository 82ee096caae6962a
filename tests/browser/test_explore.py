import re
from itertools import combinations

import pandas as pd
from playwright.sync_api import expect

from hdcdash.reading.samples import SAMPLES
from tests.browser.driver import counts, predicate_box, settle, type_predicate, upload, visit


def test_upload_predicate_charts_and_table(page, address):
    visit(page, f"{address}/?sample=planes")
    upload(page, SAMPLES["penguins"].path.read_bytes(), "birds.csv")
    expect(page.locator(".st-key-verdict:visible")).to_contain_text("344 rows")
    page.get_by_role("radio", name="EmbDI").click()
    settle(page)
    type_predicate(page, "species = 'Gentoo' and sex = 'male'")

    expect(page.locator(".st-key-verdict:visible")).to_contain_text("the fitted threshold")
    expect(page.locator(".numbers")).to_contain_text("Missed")
    assert counts(page)["Found"] + counts(page)["Missed"] == 61
    expect(page.locator(".st-key-f1:visible")).to_contain_text("Highest F1")
    for chart in ("histogram", "f1"):
        expect(page.locator(f".st-key-{chart}:visible")).to_contain_text("fitted")
    page.get_by_role("button", name="Projection accuracy").click()
    expect(page.locator(".st-key-projection:visible")).to_be_in_viewport(ratio=0.9)
    expect(page.locator(".st-key-projection table")).to_contain_text("flipper_length_mm")

    page.get_by_role("radio", name="Rows", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Retrieved and missed rows").click()
    assert pd.read_csv(download.value.path())["outcome"].isin(["match", "missed"]).sum() == 61


def test_the_first_screen_holds_the_results_and_needs_no_network(page, address):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    visit(page, address)
    for key in ("builder", "verdict", "histogram", "f1"):
        expect(page.locator(f".st-key-{key}:visible")).to_be_in_viewport(ratio=0.97)
    labels = page.locator(".st-key-histogram .annotation-text")
    expect(labels).to_have_count(2)
    for a, b in combinations([label.bounding_box() for label in labels.all()], 2):
        assert abs(a["y"] - b["y"]) >= a["height"] - 1
    page.get_by_role("button", name="Show rows near τ").click()
    expect(page.locator(".st-key-near").get_by_test_id("stDataFrame")).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    assert [url for url in requested if not url.startswith((address, "data:", "blob:"))] == []


def test_one_search_finds_any_value_and_takes_an_absent_one_last(page, address):
    def search(term):
        page.get_by_role("combobox", name="Value 1").click()
        page.keyboard.type(term)

    text = predicate_box(page)
    visit(page, f"{address}/?dim=64&where=tailnum=N1")
    search("n9eam")
    page.keyboard.press("Enter")  # before the list has caught up
    expect(text).to_have_value("tailnum = 'N9EAMQ'")
    search("N9EA")
    expect(page.get_by_role("option")).to_have_text(
        [re.compile("N9EAMQ"), re.compile("no row has it")]
    )
    page.get_by_role("option", name="Use “N9EA”").click()
    expect(page.locator(".st-key-verdict:visible")).to_contain_text("No row has “N9EA”")

    type_predicate(page, "dest in (LAX)")
    search("sfo")
    page.keyboard.press("Enter")
    expect(text).to_have_value("dest in ('LAX', 'SFO')")
    page.get_by_role("option", name="✓ LAX").click()
    expect(text).to_have_value("dest in ('SFO')")
    page.reload()
    expect(text).to_have_value("dest in ('SFO')")
