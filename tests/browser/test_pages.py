from playwright.sync_api import expect

from hdcdash.reading.samples import SAMPLES
from hdcdash.ui.frame import PAGES
from tests.browser.driver import predicate_box, serving, settle, type_predicate, upload, visit

SIGNS = {
    "Explore": "F1 against τ",
    "Compare": "needs no true answers",
    "Experiments": "embeddings to go",
    "Plan": "Take d =",
    "Index": "bytes a row",
    "Learn": "Is it a match?",
}


def go_to(page, title):
    page.locator(".st-key-navigation:visible").get_by_role("link", name=title).click()
    expect(page.get_by_test_id("stMain")).to_contain_text(SIGNS[title])
    settle(page)


def test_a_deep_link_works_as_a_servers_first_request(page, tmp_path):
    with serving(log := tmp_path / "log") as address:
        visit(page, f"{address}/Plan?sample=penguins")
        expect(page.get_by_test_id("stMain")).to_contain_text(SIGNS["Plan"])
        expect(page.locator(".st-key-navigation:visible").get_by_role("link")).to_have_count(
            len(PAGES)
        )
    assert "Traceback" not in log.read_text()


def test_the_table_the_settings_and_the_predicate_carry_across_pages(page, address):
    visit(page, address)
    upload(page, b"pet,home\ncat,flat\ndog,farm\ncat,farm\n", "pets.csv")
    page.get_by_role("radio", name="300").click()
    settle(page)
    type_predicate(page, text := "pet != 'cat' and home = 'farm'")
    go_to(page, "Compare")
    expect(predicate_box(page)).to_have_value(text)
    for title in ("Experiments", "Plan"):
        go_to(page, title)
        expect(page.get_by_test_id("stMain")).to_contain_text("3 rows × 2 columns")
    go_to(page, "Learn")
    go_to(page, "Explore")
    expect(predicate_box(page)).to_have_value(text)
    expect(page.locator(".st-key-verdict:visible")).to_contain_text("HRR 300 on 3 rows")


def test_a_lessons_link_is_a_true_link_to_its_panel_and_one_back_undoes_it(page, address):
    visit(page, f"{address}/Learn?step=2")
    link = page.get_by_role("link", name="See it on real data")
    assert "sample=penguins" in link.get_attribute("href")
    link.click()
    expect(page.locator(".st-key-projection table")).to_contain_text("flipper_length_mm")
    expect(page.locator(".st-key-projection:visible")).to_be_in_viewport(ratio=0.9)
    settle(page)
    page.go_back()
    expect(page.get_by_role("heading", name="Binding hides a value")).to_be_visible()
    for title in ("Plan", "Explore"):
        go_to(page, title)
    page.go_back()
    expect(page).to_have_title("Plan · hdcdash")
    page.locator(".st-key-navigation:visible").get_by_role("link", name="Learn").click()
    expect(page.get_by_role("heading", name="Binding hides a value")).to_be_visible()


def test_compare_fits_a_small_screen_even_after_an_upload(page, address):
    visit(page, f"{address}/Compare?sample=penguins")
    upload(page, SAMPLES["penguins"].path.read_bytes(), "birds.csv")
    expect(page.locator(".st-key-upload_summary:visible")).to_contain_text("344 rows")
    for key in ("story", "model_0", "model_1", "scoreboard"):
        expect(page.locator(f".st-key-{key}:visible")).to_be_in_viewport(ratio=1)


def test_back_keeps_an_upload_after_plans_buttons_and_after_a_bare_address(page, address):
    def is_on_the_upload(title):
        expect(page).to_have_title(f"{title} · hdcdash")
        settle(page)
        source = page.get_by_role("combobox", name="Sample or upload")
        expect(source).to_have_value("Your file: pets.csv")

    visit(page, f"{address}/?sample=penguins")
    upload(page, b"pet,home\ncat,flat\ndog,farm\ncat,farm\n", "pets.csv")
    visit(page, f"{address}/Plan")
    for button, title in (("Refine it on Index", "Index"), ("Explore with this", "Explore")):
        page.get_by_role("button", name=button).first.click()
        is_on_the_upload(title)
        page.go_back()
        is_on_the_upload("Plan")
    page.go_back()
    is_on_the_upload("Plan")
