import pytest
from playwright.sync_api import expect

from hdcdash import HRR, Predicate
from hdcdash.evaluation.metrics import Confusion
from tests.browser.driver import counts, grab, handle, settle, type_predicate, visit

WHERE = "species = Adelie and sex = male"


@pytest.fixture(scope="module")
def agrees(penguins):
    model = HRR.fit(penguins, 1024)

    def check(page, where=WHERE):
        """The page's counts are the library's, at the τ that it shows, which this returns."""
        tau = float(handle(page).get_attribute("aria-valuenow"))
        c = Confusion.of(model.select(where, tau=tau), Predicate.parse(where).matches(penguins))
        exact = [c.precision, c.recall, c.f1, c.found, c.false, c.missed, c.rejected]
        assert list(counts(page).values()) == pytest.approx(exact, abs=0.001)
        return tau

    return check


def is_settled_at(page, tau):
    expect(page.locator(".st-key-sentence")).to_contain_text(f"τ = {tau:.3f}")
    settle(page)


def test_all_follows_a_drag_at_once_and_the_server_hears_only_the_release(page, address, agrees):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    visit(page, f"{address}/?sample=penguins&where={WHERE}")
    wrong_bars, point = page.locator("[data-look='others above']"), page.locator(".tau-line > i")
    expect(wrong_bars).to_have_count(0)
    (x, y), before = grab(page), point.bounding_box()
    sent.clear()
    page.mouse.move(x - 120, y - 100, steps=10)
    tau = agrees(page)
    assert counts(page)["Wrong"] > 50
    expect(wrong_bars.first.locator("path")).to_have_css("fill", "rgb(213, 94, 0)")
    assert point.bounding_box()["x"] < before["x"] - 100
    assert point.bounding_box()["y"] > before["y"] + 30
    page.wait_for_timeout(500)
    assert sent == []

    page.mouse.up()
    is_settled_at(page, tau)
    assert (agrees(page), len(sent)) == (tau, 1)
    assert f"tau={tau}" in page.url

    for key in ("ArrowRight", "Shift+ArrowRight"):
        page.keyboard.press(key)
        is_settled_at(page, agrees(page))
    assert agrees(page) == pytest.approx(tau + 0.011)

    type_predicate(page, "island = 'unclosed")  # which takes the charts away
    type_predicate(page, where := "island = Dream")
    x, y = grab(page)
    page.mouse.move(x + 15, y)
    page.mouse.up()
    is_settled_at(page, agrees(page, where))


def test_a_finger_drags_it_on_a_phone_in_the_dark(browser, address, agrees):
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "color_scheme": "dark"}
    with browser.new_context(**phone) as context:
        visit(page := context.new_page(), f"{address}/?sample=penguins&where={WHERE}")
        handle(page).scroll_into_view_if_needed()
        box, finger = handle(page).bounding_box(), context.new_cdp_session(page)
        for kind, shift in (("touchStart", 0), ("touchMove", 30), ("touchMove", 70)):
            at = {"x": box["x"] - shift, "y": box["y"] - 60}
            finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [at]})
        page.wait_for_timeout(200)
        tau = agrees(page)
        assert counts(page)["Wrong"] > 50
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        is_settled_at(page, tau)
