"""One τ for the queries to come: how often its promise breaks, what it keeps, and its speed.

python -m benchmarks.promises [FOLDER ...]

Each folder has table.csv and queries.csv, with the columns `text` and `answer`. All of its queries
stand for those to come, and each draw takes 300 of them, with replacement, to choose τ from.
"""

import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from mapie.risk_control import BinaryClassificationController, BinaryRisk, recall

import hdcdash
from benchmarks.harness import apart, median_seconds, peak_bytes, report, seconds
from hdcdash.calibration.judged import Judged
from hdcdash.calibration.result import Calibration

N_DRAWS, N_QUERIES, WRONG, CONFIDENCE = 400, 300, 0.05, 0.9
N_ROWS, N_MANY, DIM = 100_000, 5000, 384


def main(folders: list[str]) -> None:
    warnings.simplefilter("ignore")
    ways: dict[str, Callable[[Judged], float]] = {
        "calibrate": lambda drawn: Calibration(drawn, WRONG, CONFIDENCE).tau,
        "by hand": _by_hand,
        "MAPIE": partial(_by_mapie, "bonferroni_holm"),
        "MAPIE, fixed sequence": partial(_by_mapie, "fixed_sequence"),
    }
    for folder in map(Path, folders):
        model = hdcdash.Hybrid.fit(folder / "table.csv", "text", filters=[])
        whole = hdcdash.calibrate(model, folder / "queries.csv", "text", "answer").judged
        n_best = _counts(whole, _by_hand(whole))[0]
        print(
            f"{folder.name}: {len(whole):,} queries, {n_best / len(whole):.1%} right in hindsight"
        )
        for name, way in ways.items():
            rng = np.random.default_rng(0)
            draws = (
                _drawn(whole, rng.integers(len(whole), size=N_QUERIES)) for _ in range(N_DRAWS)
            )
            right, wrong = np.array([_counts(whole, way(drawn)) for drawn in draws]).T
            broken, kept = np.mean(wrong > WRONG * len(whole)), right / n_best
            result = (
                f"broken in {broken:.1%} of the draws (at worst {wrong.max() / len(whole):.1%} "
                f"wrong), keeps {kept.mean():.0%} of the right answers (at worst {kept.min():.0%})"
            )
            report(f"  {name}", result)
    if not folders:
        apart(_speed)


def _drawn(whole: Judged, places: np.ndarray) -> Judged:
    best = whole.best
    parts = {name: getattr(best, name)[places] for name in ("rows", "scores", "errors")}
    return Judged(replace(best, **parts), whole.kinds[places])


def _counts(whole: Judged, tau: float) -> tuple[int, int]:
    is_answered = whole.best.scores > tau
    return int((is_answered & whole.is_right).sum()), int((is_answered & ~whole.is_right).sum())


def _by_hand(drawn: Judged) -> float:
    """The lowest τ at which the sample itself has at most 5% wrong."""
    wrong, n_allowed = np.sort(drawn.best.scores[~drawn.is_right])[::-1], int(WRONG * len(drawn))
    return float(wrong[n_allowed]) if n_allowed < len(wrong) else -1


def _by_mapie(method: str, drawn: Judged) -> float:
    wrongly_answered = BinaryRisk(
        risk_occurrence=lambda truth, answered: (answered == 1) & (truth == 0),
        risk_condition=lambda truth, answered: np.ones(len(truth), bool),
        higher_is_better=False,
    )
    controller = BinaryClassificationController(
        lambda scores: np.column_stack([1 - scores, scores]),
        wrongly_answered,
        WRONG,
        CONFIDENCE,
        best_predict_param_choice=recall,
        fwer_method=method,
    )
    controller.calibrate(drawn.best.scores.clip(0, 1), drawn.is_right.astype(int))
    return 1 if controller.best_predict_param is None else float(controller.best_predict_param)


def _speed() -> None:
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(0)
    rows = rng.standard_normal((N_ROWS, DIM), np.float32)
    asked = rows[:N_MANY] + rng.standard_normal((N_MANY, DIM), np.float32)
    table = hdcdash.Table.from_frame(pd.DataFrame({"id": range(N_ROWS), "v": list(rows)}))
    queries = pd.DataFrame({"id": range(N_MANY), "v": list(asked)})
    model = hdcdash.Hybrid.fit(table, "v", filters=[])

    def product() -> None:
        for start in range(0, N_MANY, 500):
            (asked[start : start + 500] @ model.vectors.T).argmax(axis=1)

    calibrating = partial(hdcdash.calibrate, model, queries, "v", "id")
    peak = peak_bytes(calibrating)
    ours, bare = median_seconds(calibrating, 3), median_seconds(product, 3)
    work = f"calibrate, {N_MANY:,} queries against {N_ROWS:,} vectors"
    result = f"{ours / bare:.2f}× a blocked product ({ours:.2f} s against {bare:.2f} s)"
    report(work, result, "1.5× at most", ours <= 1.5 * bare)
    report("Its memory beside the vectors", f"{peak / 1e6:.0f} MB", "under 500 MB", peak < 5e8)

    with (
        tempfile.TemporaryDirectory() as folder,
        hdcdash.open_store(folder, model.recipe, key="id") as store,
    ):
        store.add(table)
        wheres = [hdcdash.Predicate.parse("v ~ ?", params=[x]) for x in asked[:101]]
        store.search(wheres[0], k=1)
        each = seconds(lambda: [store.search(where, tau=0.5, k=1) for where in wheres[1:]]) / 100
    together = seconds(partial(hdcdash.best_answers, model, queries, "v", tau=0.5)) / N_MANY
    result = (
        f"{each / together:.0f}× as quick ({1e3 * together:.2f} ms against {1e3 * each:.1f} ms)"
    )
    report("best_answers, against a store's search for each query", result)


if __name__ == "__main__":
    main(sys.argv[1:])
