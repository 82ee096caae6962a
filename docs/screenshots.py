"""Retake the manual's screenshots: `make screenshots`."""

from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser.driver import chromium, serving, settle, visit

IMAGES = Path(__file__).parent / "images"
VIEWS = {
    "explore": "",
    "compare": "Compare",
    "plan": "Plan",
    "index": "Index",
    "match": "Match",
    "learn": "Learn?step=6",
}


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        serving(Path(folder, "log")) as address,
        chromium() as browser,
    ):
        for name, path in VIEWS.items():
            page = browser.new_page(viewport={"width": 1366, "height": 860})
            visit(page, f"{address}/{path}")
            page.locator(".main-svg").first.wait_for(timeout=180_000)
            settle(page)
            page.wait_for_timeout(1500)  # for the other charts to draw
            page.screenshot(path=IMAGES / f"{name}.png")


if __name__ == "__main__":
    main()
