"""A lecturer saves figures, fills the projector, and shares a link to their own table."""

import sys
from xml.etree.ElementTree import parse

from PIL import Image
from playwright.sync_api import expect

from hdcdash.reading.samples import SAMPLES
from tests.browser.driver import (
    counts,
    grab,
    handle,
    predicate_box,
    save_chart,
    serving,
    settle,
    type_predicate,
    visit,
)

COMMAND = [sys.executable, "-c", "import hdcdash.cli; hdcdash.cli.main()"]


def drag(page, pixels):
    """Drag τ, wait until the server has it, and return it as the handle spells it."""
    x, y = grab(page)
    page.mouse.move(x + pixels, y)
    page.mouse.up()
    tau = handle(page).get_attribute("aria-valuenow")
    expect(page.locator(".st-key-sentence")).to_contain_text(f"τ = {tau}")
    settle(page)
    return tau


def test_the_opening_screen_is_readable_and_a_figure_is_saved_after_a_drag(page, address):
    page.set_viewport_size({"width": 1280, "height": 720})
    visit(page, address)
    assert predicate_box(page).bounding_box()["width"] > 600
    grip = handle(page).bounding_box()
    ticks = [x.bounding_box() for x in page.locator(".st-key-histogram .xtick text").all()]
    assert min(tick["y"] for tick in ticks) >= grip["y"] + grip["height"]

    tau, shown = drag(page, -40), counts(page)
    svg = save_chart(page, "histogram", "SVG")
    texts = ["".join(x.itertext()) for x in parse(svg.path()).iterfind(".//{*}text")]
    texts = [" ".join(text.split()) for text in texts]
    assert svg.suggested_filename == "hdcdash-histogram.svg"
    assert f"{SAMPLES['flights'].predicate} · HRR, d = 1024" in texts
    assert {f"τ {tau}", "advised 0.402", f"Wrong ({shown['Wrong']:.0f})"} <= set(texts)
    assert shown["Wrong"] > 0
    with Image.open(save_chart(page, "f1", "PNG").path()) as png:
        assert (png.format, png.size) == ("PNG", (1920, 1080))
        assert (125, 110, 231) in {colour for _, colour in png.convert("RGB").getcolors(2**24)}


def test_the_charts_fill_the_screen_and_tau_still_moves(page, address):
    visit(page, f"{address}/?sample=penguins")
    page.get_by_role("button", name="Full screen").click()
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    page.wait_for_function("""() => [...document.querySelectorAll(".js-plotly-plot .svg-container")]
        .filter((x) => x.clientHeight > 420 && x.clientWidth > 600).length === 2""")
    tau = drag(page, -60)
    page.keyboard.press("Escape")
    expect(page.get_by_test_id("stSidebar")).to_be_visible()
    page.wait_for_function("!document.fullscreenElement")
    expect(handle(page)).to_have_attribute("aria-valuenow", tau)


def test_a_link_to_a_named_table_works_in_a_second_browser(browser, page, tmp_path):
    (file := tmp_path / "Our birds.csv").write_bytes(SAMPLES["penguins"].path.read_bytes())
    with serving(log := tmp_path / "log", [*COMMAND, file], tmp_path) as address:
        visit(page, address)
        type_predicate(page, "sex = female and island = Biscoe")
        drag(page, -90)
        assert "sample=our_birds&" in page.url
        assert tmp_path.name not in page.url + page.content()
        with browser.new_context() as other:  # which shares no cookie with the first
            visit(student := other.new_page(), page.url)
            expect(student.locator(".st-key-verdict")).to_contain_text("of Our birds.csv")
            expect(handle(student)).to_be_visible()
            assert counts(student) == counts(page)
    assert "Traceback" not in log.read_text()
