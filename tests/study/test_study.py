import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hdcdash import HRR, EmbDI, cli
from hdcdash.embeddings.registry import Spec
from hdcdash.reading.samples import SAMPLES
from hdcdash.study import published, summaries
from hdcdash.study.grid import Grid
from hdcdash.study.protocol import draw_workloads, measure
from hdcdash.study.results import Results, ResultsError
from hdcdash.study.summaries import pick
from tests.support import ROOT

SMALL = ["--methods", "hrr", "--dims", "64,128", "--m", "1", "3", "--seeds", "2"]
STORED = ROOT / "tests/stored/study-1"


def experiment(folder, *flags, table="penguins"):
    return cli.main(["experiment", str(SAMPLES[table].path), "--out", str(folder), *flags])


def opened(folder):
    return Results.from_files({path.name: path.read_bytes() for path in folder.iterdir()})


def test_the_full_grid_is_the_papers(flights):
    grid = Grid.full(flights)
    labels = ["HRR 300", "HRR 512", "HRR 1024", "EmbDI quick 300", "EmbDI quick 512"]
    assert [spec.label for spec in grid.models] == labels
    assert len({unit.key for unit in grid.units}) == 5 * 15 * 3


def test_measurements_agree_with_the_public_api(penguins):
    model, workloads = HRR.fit(penguins, dim=64), draw_workloads(penguins, penguins)
    frame = pick(pd.DataFrame(measure(model, penguins, workloads, seed=0)), n=2)
    equal, _, zero, *_ = workloads[2]

    def value(**wanted):
        return pick(frame, **wanted)["value"].item()

    def f1(retrieved, where):
        truth = where.matches(penguins)
        return 2 * (retrieved & truth).sum() / (retrieved.sum() + truth.sum())

    advised = np.mean([f1(model.select(p), p) for p in equal.predicates])
    assert value(workload="equality", measure="f1_advised") == approx(advised)
    at_half = np.mean([f1(model.scores(p) > 0.5, p) for p in equal.predicates])
    assert value(workload="equality", measure="f1", tau=0.5) == approx(at_half)
    rows = np.mean([model.select(p).sum() for p in zero.predicates])
    assert value(workload="zero-match", measure="rows_retrieved") == approx(rows)
    hits = [p.matches(penguins)[np.argsort(-model.scores(p))[:5]] for p in equal.predicates]
    assert value(measure="precision", k=5) == approx(np.mean(hits))


def test_a_model_without_theory_is_judged_at_its_best_threshold(penguins):
    table = penguins.select(penguins.columns[:3])
    found = measure(EmbDI.fit(table, dim=32), table, draw_workloads(table, table), seed=0)
    frame = pd.DataFrame(found).assign(model="EmbDI")
    curve = pick(frame, workload="equality", n=2, measure="f1")
    on_the_papers_grid = curve[(curve.tau >= 0.2) & ((curve.tau * 40).round() % 2 == 0)]
    headline = pick(summaries.headline_f1(frame, "equality"), n=2)
    assert headline["value"].item() == on_the_papers_grid["value"].max()
    assert summaries.zero_match_rows(frame).empty


def test_an_interrupted_run_resumes_to_the_same_results(tmp_path, monkeypatch, capsys):
    assert experiment(tmp_path / "whole", *SMALL) == 0
    assert "fewer than 10 equality predicates: 3 at (m, n) = (1, 1)" in capsys.readouterr().out
    fits, fit = [], Spec.fit

    def interrupted(*args):
        fits.append(args)
        if len(fits) == 4:
            raise KeyboardInterrupt
        return fit(*args)

    monkeypatch.setattr(Spec, "fit", interrupted)
    assert experiment(tmp_path / "parts", *SMALL) == 130
    assert len(opened(tmp_path / "parts").done) == 3
    assert experiment(tmp_path / "parts", *SMALL) == 0
    assert len(fits) == 8 + 1
    pd.testing.assert_frame_equal(
        opened(tmp_path / "parts").frame, opened(tmp_path / "whole").frame
    )


def test_saved_settings_reproduce_a_study(tmp_path):
    assert experiment(tmp_path / "a", *SMALL, "--rows", "50") == 0
    settings = ["--settings", str(tmp_path / "a/settings.json")]
    assert experiment(tmp_path / "b", *settings) == 0
    assert (tmp_path / "a/results.csv").read_bytes() == (tmp_path / "b/results.csv").read_bytes()
    assert experiment(tmp_path / "c", *settings, table="planes") == 1


def test_another_studys_folder_is_left_alone(tmp_path, capsys):
    experiment(tmp_path, *SMALL)
    before = (tmp_path / "results.csv").read_bytes()
    assert experiment(tmp_path, *SMALL, table="planes") == 1
    assert "holds a study of another table" in capsys.readouterr().err
    (tmp_path / "settings.json").unlink()
    assert experiment(tmp_path, *SMALL) == 1
    assert (tmp_path / "results.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--methods x", "no method 'x'"),
        ("--m 9", "8 columns"),
        ("--dims 7", "from 32"),
        ("--training x", "'quick' or"),
    ],
)
def test_bad_flags_get_a_sentence(tmp_path, capsys, flags, says):
    assert experiment(tmp_path / "out", *flags.split()) == 1
    assert says in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_study_stored_in_version_1_opens_whole(penguins):
    results = opened(STORED)
    assert results.setup.fingerprint == penguins.fingerprint  # or it couldn't be resumed
    assert results.done == {("HRR 64", 0, 2)}
    assert len(results.frame) == len((STORED / "results.csv").read_bytes().splitlines()) - 1
    assert summaries.projection(results, 2).columns.tolist() == ["All columns", "species", "island"]
    assert Results.from_files({"s.zip": results.to_zip()}).frame.equals(results.frame)


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("settings.json", b"[]", "settings.json isn't"),
        (
            "settings.json",
            json.dumps({"format": "hdcdash-study", "version": 2}).encode(),
            "upgrade",
        ),
        (
            "settings.json",
            (STORED / "settings.json").read_bytes().replace(b"  2\n", b"  9\n"),
            "fit",
        ),
        ("settings.json", (STORED / "settings.json").read_bytes().replace(b"sheet", b"x"), "'x'"),
        ("results.csv", b"a,b\n1,2\n", "results.csv isn't"),
        ("study.zip", b"junk", "zip file isn't"),
    ],
)
def test_other_files_are_refused(name, content, says):
    files = {path.name: path.read_bytes() for path in STORED.iterdir()} | {name: content}
    with pytest.raises(ResultsError, match=says):
        Results.from_files(files)


def test_the_published_tables_are_whole():
    assert published.F1.loc[15].tolist() == [0.82, 0.92, 0.99, 0.76, 0.82]
    assert published.ZERO_MATCH_ROWS.loc[15].tolist() == [101.99, 10.95, 0.40]


def test_the_worst_length_stands_beside_each_mean():
    rows = pd.DataFrame(
        {"model": "A", "m": 2, "seed": [0, 0, 1, 1], "n": [1, 2, 1, 2], "value": [1, 0.4, 1, 0.6]}
    )
    assert summaries.with_worst(rows, 2).loc[2, "A"] == "0.75 (0.50 at n = 2)"
    assert summaries.with_worst(rows, 2, is_lower_better=True).loc[2, "A"] == "0.75 (1.00 at n = 1)"


@pytest.mark.parametrize("roles", ["random", "orthogonal"])
def test_an_embedding_grown_by_columns_is_the_one_fitted_afresh(penguins, roles):
    spec, ms = Spec.of("hrr", 64, 3, {"roles": roles}), [1, 2, 5, 8]
    for m, model in zip(ms, spec.fit_widths(penguins, ms, lambda _: None), strict=True):
        afresh = spec.fit(penguins.select(penguins.columns[:m]))
        assert np.array_equal(model.vectors, afresh.vectors)
        assert model.project([0, 9], "species") == afresh.project([0, 9], "species")
