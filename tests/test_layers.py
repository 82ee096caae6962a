"""Data flows one way, and imports point only back up that chain."""

import ast
import subprocess
import sys

import pytest

from tests.support import ROOT

CHAIN = [
    "theory",
    "locations",
    "text",
    "downloads",
    "table",
    "reading",
    "predicate",
    "metrics",
    "embeddings",
    "experiments",
    "charts",
    "ui",
    "cli",
]
MODULES = [p for p in (ROOT / "hdcdash").rglob("*.py") if p != ROOT / "hdcdash/__init__.py"]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_point_back_up_the_chain():
    for path in MODULES:
        layer = path.relative_to(ROOT / "hdcdash").parts[0].removesuffix(".py")
        for package, *inside in imported(path):
            if package == "hdcdash":
                assert CHAIN.index(inside[0]) <= CHAIN.index(layer), (path, inside)
            assert package != "streamlit" or layer == "ui", path


@pytest.mark.parametrize("heavy", ["streamlit", "gensim"])
def test_importing_the_package_stays_light(heavy):
    code = f"import sys, hdcdash; sys.exit({heavy!r} in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
