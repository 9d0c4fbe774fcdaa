"""Charts saved as pictures, and the interactive page opened from disk."""

from xml.etree import ElementTree

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from ppa_core.workspace import linked_pins
from ppa_core.workspace.pins import Pin
from ppa_core.workspace.state import State

from .actions import SMALL, go_to, part
from .live import settle

HOSTILE = "</script>&nbsp;<img src=x onerror=alert(1)>"
COLUMN = "<b>R&D;</b> %{x} $a$"
PINNED = State().changed({"rows": 60, "features": 150, "nonzeros": 5, "rho": 9})
PINS = linked_pins.packed([Pin.of(HOSTILE, PINNED.settings, PINNED.source)])


def downloaded(page, button, folder):
    with page.expect_download() as download:
        button.press("Enter")
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def picture(page, name, choice, folder):
    part(page, name).get_by_role("button", name="Save this chart").first.press("Enter")
    return downloaded(page, page.get_by_role("button", name=choice, exact=True), folder)


def texts(path):
    return ["".join(text.itertext()) for text in ElementTree.parse(path).iterfind(".//{*}text")]


def upload(page, names, response="y"):
    numbers = np.random.default_rng(0).normal(size=(80, len(names)))
    table = np.column_stack([numbers, numbers @ np.linspace(-1, 1, len(names))])
    text = "\n".join([",".join([*names, response]), *(",".join(map(str, row)) for row in table)])
    file = {"name": "<i>&amp;.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_text("The intercept is")).to_be_visible()
    settle(page)


def test_from_the_dark_theme_a_chart_is_saved_on_white_with_its_legend_and_caption(page, visit, tmp_path):
    page.emulate_media(color_scheme="dark")
    visit(f"/?v=2&{SMALL}&pins={PINS}")
    page.get_by_role("button", name="predicted slope").click()
    svg = picture(page, "curves", "All 3 as SVG", tmp_path)
    written = texts(svg)
    assert {"Objective error", "Dual residual", "ADMM (β = 1, α = 1.618)", f"pin: {HOSTILE}"} <= set(written)
    assert "P-PPA: σ = 0.8, ρ = 6, s = 3, τ = 3, ε = 1.5" in written
    assert any(text.startswith(PINNED.source.title) for text in written)
    assert "predicted slope" not in written
    assert part(page, "curves").evaluate("part => getComputedStyle(part).color") not in svg.read_text("utf-8")
    png = picture(page, "curves", "PNG", tmp_path)
    assert png.name == "objective-error.png"
    with Image.open(png) as image:
        pixels = np.asarray(image.convert("RGBA"))
    assert pixels.shape[1] == 2880
    assert (pixels[..., 3] == 255).all()
    assert (pixels == 255).all(axis=2).mean() > 0.8
    for colour in ("262730", "1480c4", "d55e00"):  # ink, P-PPA and ADMM, on the chart itself
        assert (pixels[:1200, :, :3] == list(bytes.fromhex(colour))).all(axis=2).sum() > 1000
    expect(page.get_by_role("button", name="Save this chart").first).to_be_focused()


def test_a_finger_saves_a_chart(context, server):
    phone = context.browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    page = phone.new_page()
    page.goto(f"{server.url}/?{SMALL}")
    settle(page)
    page.get_by_role("button", name="Save this chart").first.tap()
    with page.expect_download() as download:
        page.get_by_role("button", name="All 3 as PNG").tap()
    assert download.value.suggested_filename == "convergence-curves.png"
    phone.close()


def test_axe_finds_no_fault_on_paper_with_a_chart_s_menu_open(visit):
    page = visit("/paper?table=figure")
    page.get_by_role("button", name="Save this chart").first.click()
    found = Axe().run(page, {"include": [["[data-testid=stMainBlockContainer]"]]}).response["violations"]
    assert [(fault["id"], node["html"][:150]) for fault in found for node in fault["nodes"]] == []
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="SVG")).to_have_count(0)


def test_computing_the_page_shows_progress_and_can_be_cancelled(visit):
    page = visit("/?v=2&seed=5&max_iter=200000")
    page.get_by_role("button", name="Save as interactive page").click()
    page.get_by_role("button", name="Compute the page").click()
    expect(page.get_by_text("Saving the page:")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("Cancelled.")).to_be_visible()
    expect(page.get_by_text("Saving the page:")).to_have_count(0)


def test_a_saved_map_has_its_point(visit, tmp_path):
    assert "The current point" in texts(picture(visit(f"/region?{SMALL}"), "map", "SVG", tmp_path))


def test_every_coefficient_has_its_name_clear_of_the_others(visit, tmp_path):
    names = [*(f"a rather long name {number}" for number in range(29)), COLUMN]
    upload(page := visit("/data"), names)
    labels = part(page, "solution").locator(".ytick text")
    assert labels.all_text_contents() == names
    boxes = labels.evaluate_all("all => all.map(label => label.getBoundingClientRect().toJSON())")
    assert all(boxes[index]["bottom"] <= boxes[index + 1]["top"] for index in range(29))
    assert set(names) <= set(texts(picture(page, "solution", "SVG", tmp_path)))


@pytest.mark.parametrize("on_a_file", [False, True])
def test_the_interactive_page_works_from_disk_and_asks_for_nothing(visit, context, tmp_path, on_a_file):
    page = visit(f"/{'data' * on_a_file}?v=2&{SMALL}&max_iter=400&pins={PINS}")
    if on_a_file:
        upload(page, list("abcd"), HOSTILE)
        go_to(page, "Explore")
    headline = part(page, "headline").locator(".grows").inner_text()
    page.get_by_role("button", name="Save as interactive page").click()
    page.get_by_role("button", name="Compute the page").click()
    path = downloaded(page, page.get_by_role("button", name="kB)"), tmp_path)
    assert path.stat().st_size < 400_000

    offline = context.browser.new_context(offline=True, viewport={"width": 1280, "height": 720})
    saved, requests, faults = offline.new_page(), [], []
    saved.on("request", lambda request: requests.append(request.url))
    saved.on("pageerror", lambda error: faults.append(error))
    saved.on("console", lambda message: faults.append(message.text))
    saved.goto(path.as_uri())
    slider, curve = saved.get_by_role("slider"), saved.locator("figure svg svg path").last  # drawn on top
    expect(slider).to_have_attribute("aria-valuetext", "σ = 0.8")
    expect(saved.locator("#headline")).to_contain_text(headline)
    expect(saved.locator("#verdict")).to_contain_text("Inside the paper's region")
    expect(saved.locator("h1" if on_a_file else "#legend")).to_contain_text(HOSTILE)
    opening = curve.get_attribute("d")
    slider.press("Home")
    expect(saved.locator("#verdict")).to_contain_text("Outside the region")
    assert curve.get_attribute("d") != opening
    assert saved.locator("img, i, button").count() == 0
    assert saved.evaluate("document.documentElement.scrollHeight") <= 720
    assert (requests, faults) == ([path.as_uri()], [])
    assert Axe().run(saved).response["violations"] == []
    offline.close()


@pytest.mark.parametrize(("path", "verdict"), [("/", "verdict"), ("/region", "brief")])
def test_focus_stays_in_the_verdict_after_mend(visit, path, verdict):
    page = visit(f"{path}?v=2&{SMALL}&sigma=0.5")
    page.get_by_role("button", name="Mend").press("Enter")
    expect(part(page, verdict)).to_contain_text("Inside")
    settle(page)
    expect(part(page, verdict).locator(".ppa-markup")).to_be_focused()
