"""A real PostgreSQL with pgvector, which only this machine can reach."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

OURS = Path(os.environ.get("POSTGRES") or Path(sys.prefix, "postgres"))  # see the Makefile
MISSING = "PostgreSQL was not found: install micromamba, or put its initdb on the path."


def find_postgres():
    initdb = shutil.which("initdb", path=OURS / "bin") or shutil.which("initdb")
    return initdb and Path(initdb).resolve().parents[1]


@contextmanager
def postgres():
    """Yields the address of a fresh server, which listens on a socket in its own folder."""
    with tempfile.TemporaryDirectory() as folder:
        home, user = find_postgres(), None
        if os.geteuid() == 0:  # it refuses to run as root
            shutil.chown(folder, user := "nobody")

        def run(program, *args):
            command = [home / "bin" / program, "-D", "data", *args]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-U", "postgres", "-E", "UTF8", "--locale=C", "--no-sync", "-A", "trust")
        run("pg_ctl", "-l", "log", "-o", f"-h '' -k {folder} -F", "start")
        try:
            yield f"postgresql://postgres@/postgres?host={folder}"
        finally:
            run("pg_ctl", "-m", "immediate", "stop")
