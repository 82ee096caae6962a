import csv
import io
import re

from playwright.sync_api import expect

from hdcdash.reading.samples import SAMPLES
from tests.browser.driver import predicate_box, settle, type_predicate, upload, visit

MARKUP = [
    "<b>h</b><img src=x><a href=y>z</a> &amp; **b** _i_ `c` $x$",
    "[l](//localhost) ![i](i) :red[r] :smile: :material/home:",
    "www.a.test me@a.test http://a.test :streamlit: a -> b >= c",
]


def test_users_text_shows_literally_and_streamlit_keeps_none_of_their_files(page, address):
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
        expect(page.locator(".st-key-shares:visible")).to_contain_text(text[:16])
        for part in ("table_preview", "builder", "shares"):
            expect(page.locator(f".st-key-{part}:visible").locator("a, img, .katex")).to_have_count(
                0
            )

    upload(page, b"code,n\n#000001,1\n#000001,1\n#000002,2\n")
    expect(page.locator(".st-key-shares:visible")).to_contain_text(
        "code: #000001"
    )  # not a theme's colour

    report = page.request.get(f"{address}/_stcore/metrics").text()
    assert "cache_memory_bytes" in report
    assert sum(map(int, re.findall(r"UploadedFileManager.*} (\d+)", report))) == 0


def test_quick_clicks_on_one_control_change_no_other(page, address):
    visit(page, f"{address}/?rows=1000&dim=512")
    page.get_by_text("More settings").click()
    for label, pause, last in (("Seed", 60, "4"), ("Or any from", 250, "640")):
        box = page.get_by_test_id("stNumberInput").filter(has_text=label)
        for _ in range(4):
            box.get_by_test_id("stNumberInputStepUp").click()
            page.wait_for_timeout(pause)
        settle(page)
        expect(box.locator("input")).to_have_value(last)
        expect(predicate_box(page)).to_have_value(SAMPLES["flights"].predicate)
        assert "tau=" not in page.url
