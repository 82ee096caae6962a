"""What an edit on the Explore page costs the server, and how much reaches the browser."""

from collections.abc import Callable
from functools import partial

import numpy as np
from streamlit.proto.WidgetStates_pb2 import WidgetState

from benchmarks.harness import flights, flights_csv, median_seconds, report, seconds
from benchmarks.visitor import Visitor, of_kind, server, visiting
from hdcdash import HRR
from hdcdash.queries.workloads import from_random_row
from tests.browser.driver import chromium, type_predicate, upload, visit

N_EDITS = 30


def main() -> None:
    table, rng = flights(), np.random.default_rng(0)
    vectors = HRR.fit(table, dim=1024).vectors
    product = median_seconds(lambda: vectors @ vectors[0], 200)

    def predicate(i: int) -> dict[str, object]:
        n, is_negated = 1 + i % 15, i >= 15
        shape = (0, n) if is_negated else (n, 0)
        return {"string_value": str(from_random_row(table, *shape, rng))}

    def tau(i: int) -> dict[str, object]:
        return {"double_array_value": {"data": [0.1 + i / 100]}}

    with server() as (address, _):
        for work, kind, edit, limit in (
            ("A new predicate", "text_input", predicate, 40),
            ("A move of τ", "slider", tau, 20),
        ):
            with visiting(address, "sample=flights_50k&dim=1024") as visitor:
                times = _edit_times(visitor, kind, edit)
            ratio = float(np.median(times)) / product
            result = (
                f"{ratio:.1f} products ({1e3 * ratio * product:.0f} ms, {1e3 * product:.1f} ms); "
                f"slowest of {N_EDITS}: {max(times) / product:.1f}"
            )
            report(work, result, f"at most {limit}", ratio <= limit)
        small, large = (_bytes_sent(address, n_rows) for n_rows in (5_000, 500_000))
    result = f"{large / small:.2f}× ({large / 1e3:.0f} kB, {small / 1e3:.0f} kB)"
    report(
        "Bytes for a predicate, 500,000 rows against 5,000", result, "about 1", large < 1.25 * small
    )


def _edit_times(
    visitor: Visitor, kind: str, edit: Callable[[int], dict[str, object]]
) -> list[float]:
    """From sending each edit to the end of the whole page."""
    page, times = visitor.open(), []

    def run(state: WidgetState) -> None:
        page[:] = visitor.run(state)

    for i in range(N_EDITS):
        widget, before = getattr(of_kind(page, kind)[0], kind), visitor.query
        times.append(seconds(partial(run, WidgetState(id=widget.id, **edit(i)))))
        assert visitor.query != before, "the edit had no effect"
        assert len(of_kind(page, "plotly_chart")) == 2, "the page is incomplete"
    return times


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
