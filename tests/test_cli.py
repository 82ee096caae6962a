"""The command on systems like Windows: legacy code pages, and files that others lock."""

import os
import subprocess
import sys
from pathlib import Path

import pandas as pd

from tests.study.test_study import SMALL, experiment
from tests.support import ROOT


def test_embdi_runs_and_prints_under_a_legacy_locale(tmp_path):
    (temporary := tmp_path / "Zoë").mkdir()
    (file := tmp_path / "t.csv").write_text("a,b\nx,1\ny,2\n")
    legacy = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    env = os.environ | legacy | {"PYTHONIOENCODING": "cp1252", "TMPDIR": str(temporary)}
    flags = ["--methods", "embdi", "--dims", "32", "--m", "2", "--seeds", "1"]
    code = "import sys, hdcdash.cli; sys.exit(hdcdash.cli.main())"
    command = [sys.executable, "-c", code, "experiment", file, "--out", tmp_path / "out", *flags]
    run = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, timeout=100)
    assert (run.returncode, b"the best tau in hindsight" in run.stdout) == (0, True), run.stderr


def test_a_study_goes_on_while_a_spreadsheet_locks_its_results(tmp_path, monkeypatch, capsys):
    experiment(tmp_path / "free", *SMALL)
    replace, folder = Path.replace, tmp_path / "locked"

    def as_on_windows(source, target):
        if target.name == "results.csv" and target.exists():
            raise PermissionError(13, "in use by another process")
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert experiment(folder, *SMALL) == 0
    assert "the whole results are in results-newer.csv" in capsys.readouterr().out
    assert experiment(folder, *SMALL) == 0
    assert "to go" not in capsys.readouterr().err
    assert sorted(path.name for path in folder.iterdir()) == ["results.csv", "settings.json"]
    assert pd.read_csv(folder / "results.csv").equals(pd.read_csv(tmp_path / "free/results.csv"))
