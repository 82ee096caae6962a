import csv
import io

from playwright.sync_api import expect

from tests.browser.driver import type_predicate, upload, visit, wait_until

MARKUP = [
    "**b** _i_ `c` $x$ [l](http://localhost/) ![i](i.png)",
    "<b>h</b><img src=x><a href=y>z</a> &amp;",
    ":red[r] :smile: :material/home: a -> b -- c >= d",
    "www.a.test me@a.test http://a.test :streamlit:",
]


def test_users_text_shows_literally(page, address):
    visit(page, address)
    main = page.get_by_test_id("stMain")
    for text in MARKUP:
        csv.writer(file := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(
            [[text], [], [text, "b"], [text, 1], [text.upper(), 2]]
        )
        upload(page, file.getvalue().encode(), text.replace("/", "") + ".csv")
        type_predicate(page, f"""\"{text}" = '{text}x'""")
        shown = main.inner_text().replace("\u2060", "")
        assert f"Left out 1 line (“{text}”)" in shown
        assert f"No row has “{text}x” in “{text}”" in shown
        assert f"“{text}”?" in shown
        assert text.replace("/", "") + ".csv" in shown
        expect(page.locator(".st-key-shares")).to_contain_text(text[:16])
        for part in ("table_preview", "builder", "shares"):
            expect(page.locator(f".st-key-{part}").locator("a, img, .katex")).to_have_count(0)


def test_a_visitor_who_leaves_stops_their_training(page, address, server_log):
    visit(page, f"{address}/?method=embdi&training=paper")
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="From a random row").click()
    page.wait_for_timeout(1000)
    assert "EmbDI paper 512: cancelled" not in server_log.read_text()
    page.close()
    wait_until(lambda: "EmbDI paper 512: cancelled" in server_log.read_text())
