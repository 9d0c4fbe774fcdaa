"""A stock Firefox, which Playwright drives by WebDriver BiDi.

There `Locator.fill` adds to a number box instead of replacing its text: select all and type instead.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

_QUIET: dict[str, str | float | bool] = {
    # With no names and no proxy, whatever the rest of this list misses cannot leave the machine.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.region.network.url": "",
    "browser.region.update.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.unified": False,
}


def path() -> str | None:
    return os.environ.get("FIREFOX") or shutil.which("firefox-esr") or shutil.which("firefox")


@contextmanager
def browser() -> Iterator[Browser]:
    # A release build ignores services.settings.server without this variable.
    environment: dict[str, str | float | bool] = {**os.environ, "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
    with sync_playwright() as playwright:
        launched = playwright.firefox.launch(
            channel="moz-firefox", executable_path=path(), firefox_user_prefs=_QUIET, env=environment
        )
        try:
            yield launched
        finally:
            launched.close()
