"""Matching beside Splink, neither with labels, and its memory at ten times the rows.

    python -m benchmarks.linkage [FOLDER ...]

The folders are fodors_zagats and dblp_acm, as `benchmarks.matching` takes them. Splink is trained
as its quick start does it, with comparisons and blocking rules written for each of the two.
"""

import logging
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import apart, flights_csv, median_seconds, peak_bytes, report, seconds
from benchmarks.matching import Case
from hdcdash import match, read_table
from hdcdash.matching.links import NO_MATCH

PROBABILITIES = (0.5, 0.9, 0.95, 0.99)


def main(folders: list[Path]) -> None:
    for folder in folders:
        case = Case.read(folder)
        (ours, our_f1), (peer, by_cut) = apart(_ours, case), apart(_splink, case, folder.name)
        result = (
            f"F1 {our_f1:.3f} in {ours:.2f} s; Splink {max(by_cut.values()):.3f} at its best cut "
            f"({', '.join(f'{f1:.3f} at {p}' for p, f1 in by_cut.items())}) in {peer:.2f} s: "
            f"{ours / peer:.2f}× its time"
        )
        is_met = our_f1 >= max(by_cut.values()) and ours <= 2 * peer
        report(folder.name, result, "F1 at least equal, in at most twice the time", is_met)
    (small_s, small_b), (large_s, large_b) = (apart(_scaling, n) for n in (4000, 40_000))
    report(
        "40,000 rows a side against 4,000",
        f"{large_b / small_b:.1f}× the memory ({large_b / 1e6:.0f} MB, {small_b / 1e6:.0f} MB), "
        f"{large_s / small_s:.0f}× the time ({large_s:.0f} s, {small_s:.1f} s)",
    )


def _ours(case: Case) -> tuple[float, float]:
    """From data frames, as Splink's, and with the pairing of columns."""
    run = partial(match, case.left.to_frame(), case.right.to_frame())
    links = run()
    return median_seconds(run, 3), case.truth.confusion(
        links.candidates.pairs, links.verdicts != NO_MATCH
    ).f1


def _splink(case: Case, name: str) -> tuple[float, dict[float, float]]:
    import splink.comparison_library as cl
    from splink import DuckDBAPI, Linker, SettingsCreator, block_on

    def frequent(column: str) -> object:
        return cl.ExactMatch(column).configure(term_frequency_adjustments=True)

    similar = partial(cl.JaroWinklerAtThresholds, score_threshold_or_thresholds=[0.95, 0.88, 0.7])
    if name == "fodors_zagats":
        comparisons = [
            similar("name"),
            similar("addr"),
            cl.LevenshteinAtThresholds("phone", [1, 2]),
            frequent("city"),
            frequent("type"),
        ]
        blocks = [block_on("substr(name, 1, 4)"), block_on("phone"), block_on("substr(addr, 1, 6)")]
        sure, training = block_on("name", "phone"), [block_on("phone"), block_on("name")]
    else:
        comparisons = [similar("title"), similar("authors"), frequent("year")]
        blocks = [
            block_on("substr(title, 1, 10)"),
            block_on("authors"),
            block_on("year", "right(title, 8)"),
        ]
        sure, training = block_on("title", "year"), [block_on("title"), block_on("authors")]

    def cleaned(frame: pd.DataFrame) -> pd.DataFrame:
        """Splink's advice: lower case, no punctuation, and nulls for what is missing."""
        plain = frame.apply(
            lambda x: x.str.lower().str.replace(r"[^\w ]", "", regex=True).str.strip()
        )
        return plain.replace("", None).astype(object).rename(columns={"id": "unique_id"})

    frames = case.left.to_frame(), case.right.to_frame()

    def run() -> pd.DataFrame:
        settings = SettingsCreator(
            link_type="link_only",
            comparisons=comparisons,
            blocking_rules_to_generate_predictions=blocks,
        )
        database = DuckDBAPI()
        tables = [
            database.register(cleaned(f), dataset_display_name=x)
            for f, x in zip(frames, "ab", strict=True)
        ]
        linker = Linker(tables, settings, log_level=logging.ERROR)
        linker.training.estimate_probability_two_random_records_match([sure], recall=0.7)
        linker.training.estimate_u_using_random_sampling(max_pairs=1e6)
        for rule in training:
            linker.training.estimate_parameters_using_expectation_maximisation(rule)
        return linker.inference.predict(threshold_match_probability=0.5).as_duckdbpyrelation().df()

    found, truth = run(), {tuple(case.pairs.row(i)) for i in range(case.pairs.n_rows)}
    by_cut = {}
    for cut in PROBABILITIES:
        kept = found[found["match_probability"] >= cut]
        pairs = set(zip(kept["unique_id_l"], kept["unique_id_r"], strict=True))
        by_cut[cut] = 2 * len(pairs & truth) / (len(pairs) + len(truth))
    return median_seconds(run, 3), by_cut


def _scaling(n_rows: int) -> tuple[float, int]:
    left = read_table(flights_csv(n_rows))
    right = left.take(np.random.default_rng(0).permutation(n_rows))
    taken: list[float] = []
    memory = peak_bytes(lambda: taken.append(seconds(partial(match, left, right, left.columns))))
    return taken[0], memory


if __name__ == "__main__":
    main([*map(Path, sys.argv[1:])])
