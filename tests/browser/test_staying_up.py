import csv
import io
import re

import pytest
from playwright.sync_api import expect

from hdcdash.reading.samples import SAMPLES
from tests.browser.driver import settle, type_predicate, upload, visit

MARKUP = [
    "**b** _i_ `c` $x$ [l](http://localhost/) ![i](i.png)",
    "<b>h</b><img src=x><a href=y>z</a> &amp;",
    ":red[r] :smile: :material/home: a -> b -- c >= d",
    "www.a.test me@a.test http://a.test :streamlit:",
]


def test_users_text_shows_literally(page, address):
    visit(page, f"{address}/?show=rows")
    main = page.get_by_test_id("stMain")
    page.get_by_text("Preview table").click()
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


def test_a_cell_that_looks_like_a_colour_stays_as_it_is(page, address):
    visit(page, f"{address}/?show=rows")
    upload(page, b"code,n\n#000001,1\n#000001,1\n#000002,2\n")
    expect(page.locator(".st-key-shares")).to_contain_text("code: #000001")


@pytest.mark.parametrize(("label", "start", "step"), [("Seed", 0, 1), ("Or any from", 512, 32)])
def test_quick_clicks_on_one_control_change_no_other(page, address, label, start, step):
    visit(page, f"{address}/?rows=1000")
    page.get_by_text("More settings").click()
    text = SAMPLES["flights"].predicate
    box = page.get_by_test_id("stNumberInput").filter(has_text=label)
    for pause in (60, 250):
        for _ in range(4):
            box.get_by_test_id("stNumberInputStepUp").click()
            page.wait_for_timeout(pause)
        settle(page)
        assert page.get_by_label("Predicate as text").input_value() == text
        assert "tau=" not in page.url
    expect(box.locator("input")).to_have_value(str(start + 8 * step))


def test_replaced_uploads_are_freed(page, address):
    visit(page, f"{address}/?dim=32")
    for letter in (b"x", b"y", b"z"):
        upload(page, b"a\n" + (letter * 999 + b"\n") * 1000)
    report = page.request.get(f"{address}/_stcore/metrics").text()
    held = re.findall(r"UploadedFileManager.*} (\d+)", report)
    assert "cache_memory_bytes" in report
    assert sum(map(int, held)) == 0
