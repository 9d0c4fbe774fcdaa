"""The Explore page in Chromium, on the default problem."""

import sys
from statistics import median
from time import perf_counter

from playwright.sync_api import Page

from tests.browser import live

from .measure import report

# From the next key press until a frame has been painted with new curves in each of the first three charts.
_STOPWATCH = """() => {
    const paths = () => [...document.querySelectorAll('.js-plotly-plot')].slice(0, 3)
        .map(plot => plot.querySelector('.js-line') && JSON.stringify(plot.data[0].y));
    const before = paths();
    window.stopwatch = new Promise(resolve => addEventListener('keydown', ({ timeStamp }) => {
        const look = () => paths().filter((path, index) => path && path !== before[index]).length === 3
            ? setTimeout(() => resolve(performance.now() - timeStamp)) : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }, { once: true, capture: true }));
}"""


def key_to_paint(page: Page) -> float:
    page.evaluate(_STOPWATCH)
    page.keyboard.press("ArrowRight")
    milliseconds = page.evaluate("window.stopwatch")
    page.wait_for_timeout(600)
    return float(milliseconds)


def redraws_per_second(page: Page, seconds: float = 5) -> float:
    view, (x, y) = page.locator(".st-key-curves .ppa-charts"), live.thumb(page, "rho")
    page.evaluate(
        """view => {
        window.shown = new Set();
        new MutationObserver(() => shown.add(view.dataset.ack)).observe(view, { attributes: true });
    }""",
        view.element_handle(),
    )
    page.mouse.move(x, y)
    page.mouse.down()
    began = perf_counter()
    while (elapsed := perf_counter() - began) < seconds:
        page.mouse.move(x + 30 * elapsed / seconds, y)
        page.wait_for_timeout(16)
    count = page.evaluate("shown.size")
    page.mouse.up()
    return float(count / seconds)


def main() -> None:
    stock = [sys.executable, "-m", "streamlit", "run", "benchmarks/stock_page.py"]
    with live.server() as ours, live.server(stock) as theirs, live.browser() as browser:
        pages = [browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(2)]
        for page, server in zip(pages, (ours, theirs), strict=True):
            page.goto(server.url)
            page.wait_for_selector(".js-line", state="attached")
            page.wait_for_timeout(1500)
            live.slider(page, "sigma").focus()
        times = [[key_to_paint(page) for page in pages] for _ in range(21)]
        mine, yardstick = (median(column) for column in zip(*times, strict=True))
        detail = f"{mine:.0f} ms against {yardstick:.0f} ms"
        report("key press to paint, over a stock page that does nothing", mine / yardstick, detail, at_most=1)
        report("redraws a second during a drag", redraws_per_second(pages[0]), "the aim is 5", at_least=3)
