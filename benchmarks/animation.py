"""Make the README's animation: the real page, photographed while two knobs are dragged to their marks."""

import io

from PIL import Image
from playwright.sync_api import Page

from tests.browser import live

WIDTH, STEPS = 960, 10
_CAUGHT_UP = """() => new Set([...document.querySelectorAll('.ppa-part')]
    .filter(({ dataset }) => ['sliders', 'curves', 'speeds'].includes(dataset.part)).map(({ dataset }) => dataset.stamp)
).size === 1"""


def photograph(page: Page) -> Image.Image:
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    return picture.resize((WIDTH, WIDTH * picture.height // picture.width), Image.Resampling.LANCZOS)


def drag_to_mark(page: Page, name: str) -> list[Image.Image]:
    (x, y), mark = live.thumb(page, name), page.locator(f"[data-name={name}] .ppa-hill span").bounding_box()
    assert mark
    page.mouse.move(x, y)
    page.mouse.down()
    pictures = []
    for step in range(1, STEPS + 1):
        page.mouse.move(x + (mark["x"] + mark["width"] / 2 - x) * step / STEPS, y)
        page.wait_for_timeout(500)
        page.wait_for_function(_CAUGHT_UP)
        pictures.append(photograph(page))
    page.mouse.up()
    live.settle(page)
    return pictures


with live.server() as server, live.browser() as browser:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(server.url + "/?v=2&knobs=true")
    live.settle(page)
    frames = [photograph(page), *drag_to_mark(page, "y_damping"), *drag_to_mark(page, "gamma")]
# One palette for all, so that what does not move is stored once.
height = frames[0].height
strip = Image.new("RGB", (WIDTH, height * len(frames)))
for index, frame in enumerate(frames):
    strip.paste(frame, (0, index * height))
strip = strip.quantize(255, Image.Quantize.MEDIANCUT)
first, *rest = (strip.crop((0, top, WIDTH, top + height)) for top in range(0, strip.height, height))
pauses = [1200, *[130] * (STEPS - 1), 1200, *[130] * (STEPS - 1), 2500]
first.save(live.ROOT / "docs" / "drag.gif", save_all=True, append_images=rest, duration=pauses, loop=0)
