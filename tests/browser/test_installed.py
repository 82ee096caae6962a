"""Installed from a wheel or from a git URL, the command works far from the checkout."""

import os
import subprocess
import sys
import tarfile
from functools import partial

import pytest
from playwright.sync_api import expect

from hdcdash.reading.samples import SAMPLES
from tests.browser.driver import counts, grab, serving, visit
from tests.support import ROOT

run = partial(subprocess.run, check=True)
PAGES = {
    "Learn?step=10": "no formula predicts them",
    "Compare?sample=penguins&model=HRR 300": "Projection accuracy",
    "Experiments": "What you will get",
    "Plan?sample=penguins&lengths=1": "Every plan",
    "Index?sample=penguins&lengths=1": "Every trial",
    "Match": "Where the lines are drawn",
}


def install(source, site):
    flags = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--target", site]
    run([sys.executable, "-m", "pip", "install", *flags, source])
    return site


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    run([sys.executable, "-m", "build", "--no-isolation", "-o", folder, ROOT])
    return folder


@pytest.fixture(scope="module")
def site(built):
    [wheel] = built.glob("*.whl")
    return install(wheel, built / "site")


def test_every_page_opens_from_the_wheel(page, site, tmp_path):
    [command] = (site / "bin").glob("hdcdash*")
    log = tmp_path / "log"
    with serving(log, [command], tmp_path, {"PYTHONPATH": str(site)}) as address:
        visit(page, f"{address}/?sample=planes")
        expect(page.locator(".st-key-verdict:visible")).to_contain_text("3,322 rows")
        expect(page.locator("html")).to_have_css("font-size", "15px")  # our theme
        x, y = grab(page)
        page.mouse.move(x - 150, y)
        assert counts(page)["Wrong"] > 100
        page.mouse.up()
        for path, text in PAGES.items():
            page.goto(f"{address}/{path}")
            expect(page.get_by_text(text).first).to_be_visible()
    assert "Traceback" not in log.read_text()
    assert "Network URL" not in log.read_text()


def test_a_git_url_installs_the_wheels_files_and_calibrate_runs(built, site, tmp_path):
    with tarfile.open(*built.glob("*.tar.gz")) as sources:
        sources.extractall(tmp_path, filter="data")
    [repository] = tmp_path.iterdir()
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
        run([*git, *step], capture_output=True)
    cloned = install(f"git+{repository.as_uri()}", tmp_path / "site")

    def files(folder):
        found = (x for x in (folder / "hdcdash").rglob("*") if x.is_file() and x.suffix != ".pyc")
        return {path.relative_to(folder): path.read_bytes() for path in found}

    assert files(cloned) == files(site)
    [command], desk = (cloned / "bin").glob("hdcdash*"), SAMPLES["help_desk"]
    done = run(
        [command, "calibrate", desk.path, desk.queries_path],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(cloned), "PYTHONUTF8": "1"},
        capture_output=True,
    )
    assert "Answer above τ = " in done.stdout.decode()
