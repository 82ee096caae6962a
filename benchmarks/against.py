"""This checkout against an earlier commit: the time to open, and a class's wait.

python -m benchmarks.against COMMIT
"""

import io
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import classroom, opening
from benchmarks.harness import report
from tests.support import ROOT

N_ROUNDS = 5


def main(commit: str) -> None:
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(packed.stdout)) as files:
        files.extractall(folder, filter="data")
        checkouts = (ROOT, Path(folder))
        now, then = np.median(
            [[*map(opening.waits, checkouts)] for _ in range(N_ROUNDS + 1)][1:], axis=0
        )
        for i, whose in enumerate(opening.VISITORS):
            _compare(f"Opening, for {whose}", now[i, -1], then[i, -1])
        _compare("The 95th percentile of 100 visitors", *map(classroom.main, checkouts))


def _compare(work: str, now: float, then: float) -> None:
    report(work, f"{now / then:.2f}× ({now:.2f} s against {then:.2f} s)", "1× at most", now <= then)


if __name__ == "__main__":
    main(sys.argv[1])
