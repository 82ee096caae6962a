import subprocess
import sys

from playwright.sync_api import expect

from tests.browser.driver import counts, grab, serving, visit
from tests.support import ROOT


def test_the_wheel_opens_the_same_dashboard_from_anywhere(page, tmp_path):
    site = tmp_path / "site"
    python = [sys.executable, "-m"]
    subprocess.run([*python, "build", "--no-isolation", "-o", tmp_path, ROOT], check=True)
    [wheel] = tmp_path.glob("*.whl")
    install = ["pip", "install", "--no-deps", "--no-index", "--target", site, wheel]
    subprocess.run([*python, *install], check=True)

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
        visit(page, f"{address}/Learn?step=10")
        expect(page.get_by_text("no formula predicts them")).to_be_visible()
    assert "Traceback" not in log.read_text()
    assert "Network URL" not in log.read_text()
