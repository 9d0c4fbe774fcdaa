"""Install from a wheel and from a git URL, outside the checkout, and use what was installed."""

import json
import os
import subprocess
import sys
import venv
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, expect

from tests.browser import live

LANDMARKS = {
    "": "P-PPA converged in",
    "region": "Five parameters are four",
    "tune": "Go to the best",
    "learn": "They stray up to",
    "paper": "Recompute Table 1",
    "data": "P-PPA converged in",
}


def run(*command: object, folder: Path) -> str:
    return subprocess.run(list(map(str, command)), cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout


def use(ppa: Path, folder: Path, browser: Browser) -> None:
    if json.loads(run(ppa, "solve", "--json", folder=folder))["status"] != "converged":
        sys.exit("ppa solve did not converge")
    page = browser.new_page()
    for path, landmark in LANDMARKS.items():
        with live.server([str(ppa)], folder=folder) as server:  # each page is a cold server's first request
            page.goto(f"{server.url}/{path}")
            expect(page.get_by_text(landmark).first).to_be_visible(timeout=90_000)
            live.settle(page)
            if "Traceback" in server.log() or page.get_by_test_id("stAppDeployButton").count():
                sys.exit(f"/{path} failed, or ran without the project's configuration:\n{server.log()}")
            page.goto("about:blank")


def main() -> None:
    os.environ.pop("PYTHONPATH", None)
    with TemporaryDirectory() as name, live.browser() as browser:
        folder = Path(name)
        run(sys.executable, "-m", "build", "--outdir", folder, live.ROOT, folder=folder)
        (wheel,) = folder.glob("*.whl")
        tops = {path.split("/")[0] for path in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in path}
        if tops != {"ppa_core"}:
            sys.exit(f"the wheel adds {sorted(tops)}")
        venv.create(folder / "env", with_pip=True)
        scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        for source in (wheel, f"git+{live.ROOT.as_uri()}"):
            run(scripts / "pip", "install", "--quiet", source, folder=folder)
            use(scripts / "ppa", folder, browser)
            run(scripts / "pip", "uninstall", "--yes", "ppa-explorer", folder=folder)
            print(f"Installed from {source}: `ppa solve` and all six pages work.")


if __name__ == "__main__":
    main()
