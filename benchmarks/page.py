"""What an edit on the Explore page costs the server, and how much reaches the browser."""

from functools import partial

import numpy as np
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.WidgetStates_pb2 import WidgetState

from benchmarks.harness import flights, flights_csv, median_seconds, report, seconds
from benchmarks.visitor import Visitor, of_kind, server, visiting
from hdcdash import HRR
from hdcdash.evaluation.workloads import from_random_row
from tests.browser.driver import chromium, counts, grab, type_predicate, upload, visit

N_EDITS = 30
LARGE = "sample=flights_50k&dim=1024"
# From the pointer's move to the first task after the frame that shows it.
_TIME_STEPS = """() => {
  window.steps = [];
  addEventListener("pointermove", (event) => requestAnimationFrame(() =>
    setTimeout(() => steps.push(performance.now() - event.timeStamp))));
}"""


def main() -> None:
    table, rng = flights(), np.random.default_rng(0)
    vectors = HRR.fit(table, dim=1024).vectors
    product = median_seconds(lambda: vectors @ vectors[0], 200)

    def predicate(visitor: Visitor, page: list[Element], i: int) -> None:
        n, is_negated = 1 + i % 15, i >= 15
        text = str(from_random_row(table, *((0, n) if is_negated else (n, 0)), rng))
        box, before = of_kind(page, "text_input")[0].text_input, visitor.query
        page[:] = visitor.run(WidgetState(id=box.id, string_value=text))
        assert visitor.query != before, "the edit had no effect"
        assert len(of_kind(page, "plotly_chart")) == 2, "the page is incomplete"

    def tau(visitor: Visitor, page: list[Element], i: int) -> None:
        visitor.move_tau((10 + i) / 100)

    with server() as (address, _):
        for work, edit, limit in (("A new predicate", predicate, 40), ("A release of τ", tau, 20)):
            with visiting(address, LARGE) as visitor:
                page = visitor.open()
                times = [seconds(partial(edit, visitor, page, i)) for i in range(N_EDITS)]
            ratio = float(np.median(times)) / product
            result = (
                f"{ratio:.1f} products ({1e3 * ratio * product:.0f} ms, {1e3 * product:.1f} ms); "
                f"slowest of {N_EDITS}: {max(times) / product:.1f}"
            )
            report(work, result, f"at most {limit}", ratio <= limit)
        _drag(address)
        small, large = (_bytes_sent(address, n_rows) for n_rows in (5_000, 500_000))
    result = f"{large / small:.2f}× ({large / 1e3:.0f} kB, {small / 1e3:.0f} kB)"
    report(
        "Bytes for a predicate, 500,000 rows against 5,000", result, "about 1", large < 1.25 * small
    )


def _drag(address: str) -> None:
    with chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        visit(page, f"{address}/?{LARGE}")
        x, y = grab(page)
        page.evaluate(_TIME_STEPS)
        for i in range(1, 61):
            page.mouse.move(x - 4 * i, y)
            page.wait_for_function("n => steps.length >= n", arg=i)
        assert counts(page)["Wrong"] > 1000, "the drag had no effect"
        median, worst = np.percentile(page.evaluate("steps"), [50, 100])
    result = f"{median:.0f} ms; the slowest of 60: {worst:.0f} ms"
    report("A step of the drag, on 50,000 rows", result, "50 ms at most", bool(worst <= 50))


def _bytes_sent(address: str, n_rows: int) -> int:
    sizes: list[int] = []
    with chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(180_000)
        page.on(
            "websocket", lambda ws: ws.on("framereceived", lambda data: sizes.append(len(data)))
        )
        visit(page, address)
        upload(page, flights_csv(n_rows))
        page.get_by_text(f"HRR 1024 on {n_rows:,} rows").wait_for()
        page.get_by_text("of the values tried come back").wait_for()
        sizes.clear()
        type_predicate(page, "origin = 'JFK' and carrier != 'B6'")
    return sum(sizes)


if __name__ == "__main__":
    main()
