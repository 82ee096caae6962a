"""Ten times the rows should take about ten times the time and the memory."""

from functools import partial

from benchmarks.harness import apart, flights_csv, median_seconds, peak_bytes, report
from hdcdash import HRR, read_table


def main() -> None:
    files = [flights_csv(50_000), flights_csv(500_000)]
    for step in ("read_table", "HRR.fit"):
        (small_s, small_b), (large_s, large_b) = (apart(_measure, step, data) for data in files)
        report(
            f"{step}, 500,000 × 15 against 50,000 × 15",
            f"{large_s / small_s:.1f}× the time ({large_s:.2f} s, {small_s:.2f} s), "
            f"{large_b / small_b:.1f}× the memory ({large_b / 1e6:.0f} MB, {small_b / 1e6:.0f} MB)",
        )


def _measure(step: str, data: bytes) -> tuple[float, int]:
    work = (
        partial(HRR.fit, read_table(data), 512) if step == "HRR.fit" else partial(read_table, data)
    )
    memory = peak_bytes(work)
    return median_seconds(work, 3), memory


if __name__ == "__main__":
    main()
