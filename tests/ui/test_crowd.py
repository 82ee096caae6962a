"""A class opens a new server all at once, on several pages."""

import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.visitor import of_kind, server, visiting

PAGES = ["", "Learn", "", "Experiments", "", "Match"] * 3


def test_no_visitor_meets_a_half_imported_page():
    def open_page(i):
        time.sleep(0.04 * i)  # so that some arrive in the middle of the first one's imports
        with visiting(address, "sample=penguins") as visitor:
            visitor.page_name = PAGES[i]
            return visitor.run()

    with server() as (address, log), ThreadPoolExecutor(len(PAGES)) as pool:
        shown = list(pool.map(open_page, range(len(PAGES))))
        assert "Traceback" not in log.read_text()
    assert [of_kind(elements, "exception") for elements in shown] == [[]] * len(PAGES)
    assert any(x.heading.body.startswith("A search always") for x in of_kind(shown[1], "heading"))
