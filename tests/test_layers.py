"""Data flows one way, and imports point only back up that chain."""

import ast
import subprocess
import sys

from hdcdash.embeddings.registry import METHODS
from tests.support import ROOT

CHAIN = [
    "__version__",
    "theory",
    "locations",
    "text",
    "table",
    "values",
    "downloads",
    "predicate",
    "vectors",
    "blocks",
    "evaluation",
    "thresholds",
    "text_models",
    "embeddings",
    "reading",
    "work",
    "queries",
    "study",
    "planning",
    "calibration",
    "stores",
    "indexing",
    "matching",
    "lesson",
    "charts",
    "notebook",
    "api",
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


def test_a_pages_panels_are_imported_by_that_page_alone():
    scripts = {path: path.stem.lower() for path in (ROOT / "pages").glob("*.py")}
    scripts[ROOT / "app.py"] = "explore"
    ui = ROOT / "hdcdash/ui"
    panels = {p: p.relative_to(ui).parts[0].removesuffix(".py") for p in ui.rglob("*.py")}
    assert set(scripts.values()) <= set(panels.values())
    for path, owner in (scripts | panels).items():
        for name in imported(path):
            if name[:2] == ["hdcdash", "ui"] and name[2] in scripts.values():
                assert name[2] == owner, (path, name)


def test_no_method_imports_another():
    methods = [p for p in (ROOT / "hdcdash/embeddings").iterdir() if (p / "model.py").exists()]
    for method in (each for each in methods if each.name != "hybrid"):  # which joins two
        others = [["hdcdash", "embeddings", other.name] for other in methods if other != method]
        for path in method.glob("*.py"):
            assert not [name for name in imported(path) if name[:3] in others], path


def test_importing_the_package_stays_light():
    heavy = {"streamlit", "gensim", "networkx", "faiss"}
    heavy |= {"onnxruntime", "tokenizers", "huggingface_hub"}
    code = f"import sys, hdcdash; hdcdash.explore; sys.exit(bool({heavy!r} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


PAGES_AND_STORES = [
    ROOT / "app.py",
    *(ROOT / "pages").glob("*.py"),
    *(path for layer in ("ui", "stores") for path in (ROOT / "hdcdash" / layer).rglob("*.py")),
]


def test_no_page_or_store_knows_a_method_by_its_type_or_its_name():
    names = {*METHODS, *(method.name for method in METHODS.values())}
    for path in PAGES_AND_STORES:
        for name in imported(path):
            assert name[:2] != ["hdcdash", "embeddings"] or name[2] not in METHODS, (path, name)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_compared = isinstance(
                node, ast.Compare | ast.keyword | ast.Subscript | ast.MatchValue
            )
            for inner in ast.walk(node) if is_compared else ():
                assert not (isinstance(inner, ast.Constant) and inner.value in names), path


def test_the_pages_leave_arithmetic_to_the_layers_under_them():
    for path in (each for each in PAGES_AND_STORES if "stores" not in each.parts):
        assert not {name[0] for name in imported(path)} & {"numpy", "scipy", "math"}, path


def test_the_first_screen_imports_only_what_it_needs():
    modules = (name for name in imported(ROOT / "app.py") if name[0] == "hdcdash")
    unneeded = {f"hdcdash.{x}" for x in ("api", "matching", "notebook", "stores.opening")}
    unneeded |= {"gensim", "networkx", "faiss", "onnxruntime", "huggingface_hub", "babel"}
    code = f"""
import sys, hdcdash.ui.opening
assert "pandas" not in sys.modules, "the blank chart waits for a slow import"
import {", ".join(".".join(name[:-1]) for name in modules)}
assert not (loaded := {unneeded!r} & sys.modules.keys()), loaded
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_every_page_imports_in_turn():
    for path in (ROOT / "app.py", *(ROOT / "pages").glob("*.py")):
        script = ast.parse(path.read_text(encoding="utf-8")).body
        outside = {node.module for node in script if isinstance(node, ast.ImportFrom)}
        assert outside - {"functools"} == {"hdcdash.ui.opening"}, path
