"""Take the README's screenshot."""

from tests.browser import live

with live.server() as server, live.browser() as browser:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(server.url + "/?gamma=1.5&tuned_admm=true")
    live.settle(page)
    page.screenshot(path=live.ROOT / "docs" / "explore.png")
