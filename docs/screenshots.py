"""Retake the manual's pictures, and the README's animation: `make screenshots`."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Page

from tests.browser.driver import chromium, grab, serving, settle, visit

IMAGES = Path(__file__).parent / "images"
VIEWS = {
    "class": "Compare?where=carrier = AA and origin = JFK and dest = DTW",
    "marks": "?sample=foods&method=hybrid&where=food ~ seafood&truth=marks",
    "promise": "Plan?sample=help_desk&method=hybrid",
    "store": "Index",
}
SHIFTS = [0, *range(-8, -120, -8), *range(-120, 48, 8), *range(48, 0, -8)]  # of τ, in pixels


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        serving(Path(folder, "log")) as address,
        chromium() as browser,
    ):

        def opened(path: str) -> Page:
            page = browser.new_page(viewport={"width": 1366, "height": 800})
            visit(page, f"{address}/{path}")
            page.locator(".main-svg").first.wait_for(timeout=180_000)
            settle(page)
            page.wait_for_timeout(1500)  # for the other charts to draw
            return page

        _animate(opened(""))
        for name, path in VIEWS.items():
            opened(path).screenshot(path=IMAGES / f"{name}.png")


def _animate(page: Page) -> None:
    top = page.locator(".st-key-idea").bounding_box()
    clip = {
        "x": top["x"] - 8,
        "y": top["y"] - 8,
        "width": top["width"] + 16,
        "height": 800 - top["y"],
    }
    (x, y), frames = grab(page), []
    for shift in SHIFTS:
        page.mouse.move(x + shift, y)
        frames.append(Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB"))
    palette = frames[len(frames) // 4].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [1200] + [110] * len(rest)
    first.save(IMAGES / "drag.gif", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    main()
