"""The reader against pandas, which reads the same bytes as text."""

import io
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.harness import flights_csv, median_seconds, report
from hdcdash import Table, read_table


def main() -> None:
    flights, rng = flights_csv(300_000), np.random.default_rng(0)
    words = np.array([f"word{i}" for i in range(5000)])
    prose = {
        f"text {j}": [", ".join(row) for row in rng.choice(words, (40_000, 25))] for j in range(3)
    }
    files = {
        "300,000 × 15 flights": flights,
        "5,000 × 800 numbers": pd.DataFrame(rng.integers(99, size=(5000, 800)))
        .add_prefix("q")
        .to_csv(index=False)
        .encode(),
        "40,000 × 3 long quoted texts": pd.DataFrame(prose).to_csv(index=False).encode(),
    }
    for name, data in files.items():
        peer = median_seconds(lambda data=data: _as_text(pd.read_csv, data))
        _against(f"CSV, {name}", lambda data=data: read_table(data), peer, 1)
        text = _as_text(pd.read_csv, data)
        _against(f"from_frame, {name}", lambda text=text: Table.from_frame(text), peer, 1)
        if data is flights:
            typed = pd.read_csv(io.BytesIO(data))
            _against(
                "from_frame, the same as numbers", lambda x=typed: Table.from_frame(x), peer, 1
            )

    pd.read_csv(io.BytesIO(flights), nrows=15_000).to_excel(buffer := io.BytesIO(), index=False)
    book = buffer.getvalue()
    peer = median_seconds(lambda: _as_text(pd.read_excel, book, engine="openpyxl"), 3)
    _against(".xlsx, 15,000 × 15 flights", lambda: read_table(book), peer, 0.33)


def _as_text(read: Callable[..., pd.DataFrame], data: bytes, **options: str) -> pd.DataFrame:
    return read(io.BytesIO(data), dtype=str, keep_default_na=False, **options)


def _against(name: str, work: Callable[[], object], peer: float, target: float) -> None:
    ours = median_seconds(work)
    result = f"{ours / peer:.2f}× pandas' time ({ours:.2f} s, {peer:.2f} s)"
    report(name, result, f"at most {target}×", ours <= target * peer)


if __name__ == "__main__":
    main()
