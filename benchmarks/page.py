"""The Explore page in Chromium, on problems of the default size, against the first release."""

from statistics import median
from time import perf_counter

from playwright.sync_api import Page

from tests.browser import live

from . import released
from .measure import report_seeds

SEEDS, PRESSES, DRAG_SECONDS = range(5), 7, 3.0
# P-PPA's curve in each of the three convergence charts, which both releases draw as SVG paths.
_CURVES = """() => [...document.querySelectorAll('.js-plotly-plot')].slice(0, 3)
    .map(plot => plot.data?.[0] && plot.querySelector(`.trace${plot._fullData[0].uid} .js-line`)?.getAttribute('d'))"""
_ALL_CHANGED = "(now, before) => now.length === 3 && now.every((path, index) => path && path !== before[index])"
_STOPWATCH = f"""() => {{
    const [curves, changed] = [{_CURVES}, {_ALL_CHANGED}], before = curves();
    window.stopwatch = new Promise(resolve => addEventListener('keydown', ({{ timeStamp }}) => {{
        const look = () => changed(curves(), before) ? resolve(performance.now() - timeStamp) : afterPaint(look);
        const afterPaint = (then) => requestAnimationFrame(() => setTimeout(then));
        afterPaint(look);
    }}, {{ once: true, capture: true }}));
}}"""
_COUNTER = f"""() => {{
    const [curves, changed] = [{_CURVES}, {_ALL_CHANGED}];
    let before = curves();
    window.redraws = 0;
    const look = () => {{
        const now = curves();
        if (changed(now, before)) [before, window.redraws] = [now, window.redraws + 1];
        requestAnimationFrame(look);
    }};
    look();
}}"""


def key_to_paint(page: Page) -> float:
    """Milliseconds from a key press until all three charts have been painted with its curves."""
    live.slider(page, "sigma").focus()
    page.evaluate(_STOPWATCH)
    page.keyboard.press("ArrowRight")
    milliseconds = page.evaluate("window.stopwatch")
    page.wait_for_timeout(1200)
    return float(milliseconds)


def redraws_per_second(page: Page) -> float:
    """ε goes from 1.5 to −1.5 without turning back, so every frame needs a run of its own."""
    (x, y), track = live.thumb(page, "epsilon"), live.slider(page, "epsilon").bounding_box()
    assert track
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(_COUNTER)
    began = perf_counter()
    while (elapsed := perf_counter() - began) < DRAG_SECONDS:
        page.mouse.move(x - 0.3 * (track["width"] - 18) * elapsed / DRAG_SECONDS, y)
    count = page.evaluate("window.redraws")
    page.mouse.up()
    return float(count / elapsed)


def measured(page: Page, address: str) -> tuple[float, float]:
    page.goto(address)
    page.wait_for_selector(".js-line", state="attached")
    page.wait_for_timeout(3000)
    figures = median(key_to_paint(page) for _ in range(PRESSES)), redraws_per_second(page)
    page.goto("about:blank")
    return figures


def main() -> None:
    with live.server() as ours, released.server() as theirs, live.browser() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        runs = [[measured(page, f"{server.url}/?seed={seed}") for server in (ours, theirs)] for seed in SEEDS]
    waits, rates = ([(new[index], old[index]) for new, old in runs] for index in (0, 1))
    detail = "{:.0f} ms against {:.0f} ms".format(*map(median, zip(*waits, strict=True)))
    report_seeds("key press to paint, over the first release's", [a / b for a, b in waits], detail, at_most=1 / 3)
    detail = "{:.1f} against {:.1f}".format(*map(median, zip(*rates, strict=True)))
    report_seeds("redraws a second in a drag, over the first release's", [a / b for a, b in rates], detail, at_least=4)
