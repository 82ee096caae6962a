"""A reload or a dropped connection loses nothing, and another browser sees none of it."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import predicate_box, settle, type_predicate, upload, visit, wait_until

PETS = b"pet,home\ncat,flat\ndog,farm\ncat,farm\n"


def go_to(page, title):
    page.locator(".st-key-navigation:visible").get_by_role("link", name=title).click()
    expect(page).to_have_title(f"{title} · hdcdash")


def test_an_upload_and_its_study_survive_a_reload_in_that_browser_alone(browser, page, address):
    main = page.get_by_test_id("stMain")
    visit(page, f"{address}/?dim=77")
    upload(page, PETS, "pets.csv")
    type_predicate(page, text := "pet != 'cat'")
    go_to(page, "Experiments")
    page.get_by_role("button", name="Run").click()
    expect(main).to_contain_text("This grid is done")
    page.reload()
    expect(main).to_contain_text("Results for “pets.csv”")

    with browser.new_context() as elsewhere:
        visit(other := elsewhere.new_page(), page.url)
        expect(other.get_by_test_id("stMain")).to_contain_text("Upload the file again")
        assert "pets" not in other.content()

    go_to(page, "Learn")
    page.reload()
    go_to(page, "Explore")
    expect(predicate_box(page)).to_have_value(text)
    expect(main).to_contain_text("HRR 77 on 3 rows")


def test_training_outlives_the_connection_and_is_cancelled_from_any_page(page, address, server_log):
    sockets = []
    page.route_web_socket("**/stream", lambda ws: sockets.append((ws, ws.connect_to_server())))
    visit(page, f"{address}/?method=embdi&training=paper")
    page.get_by_role("button", name="Start").click()
    bar = page.get_by_test_id("stProgress")
    expect(bar).to_contain_text("% done")
    for end in sockets[0]:
        end.close()
    wait_until(lambda: page.wait_for_timeout(100) or len(sockets) > 1)
    page.reload()
    expect(bar).to_contain_text("EmbDI paper 1024")
    go_to(page, "Learn")
    expect(page.locator(".st-key-progress_other:visible")).to_contain_text("EmbDI paper 1024")
    assert "EmbDI paper 1024: cancelled" not in server_log.read_text()
    page.get_by_role("button", name="Cancel").click()
    wait_until(lambda: "EmbDI paper 1024: cancelled" in server_log.read_text())
    settle(page)


def test_the_marks_on_pairs_survive_a_reload_and_reach_the_download(page, address):
    visit(page, f"{address}/Match")
    page.get_by_role("radio", name="Mark some pairs").click()
    page.get_by_role("radio", name="Right", exact=True).first.click()
    finding = page.get_by_role("button", name="1 mark")
    expect(finding).to_be_visible()
    page.reload()
    expect(finding).to_be_visible()
    settle(page)  # a click during a rerun asks for a file that the rerun drops
    with page.expect_download() as download:
        page.get_by_role("button", name="The joined table").click()
    joined = pd.read_csv(download.value.path())
    assert (len(joined), (joined["verdict"] == "checked").sum()) == (1458, 1)
