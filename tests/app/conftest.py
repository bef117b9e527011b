"""Headless Chromium, and the app on loopback.

Without the extra ``browser`` or Chromium their tests skip, or fail if ``CI`` is set.
"""

import os
import shutil
from importlib import metadata
from urllib.parse import urlsplit

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]


def cannot_run(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="module")
def browser():
    for package in ("playwright", "solara-assets"):
        try:
            metadata.version(package)
        except metadata.PackageNotFoundError:
            cannot_run(f'{package} is missing: run `pip install ".[browser]"`')
    from playwright.sync_api import Error, expect, sync_playwright

    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        installed = shutil.which("chromium") or shutil.which("google-chrome")
        try:
            chromium = playwright.chromium.launch(executable_path=installed, args=QUIET)
        except Error:
            cannot_run(
                "no Chromium could be started: run `playwright install --with-deps chromium`"
            )
        yield chromium
        chromium.close()


@pytest.fixture
def serve(browser, start):
    def serve(*flags):
        server = start("-m", "asvm_mesa", "app", "--port", 0, "--no-open", *flags, stderr=None)
        return server.stdout.readline().split()[4]

    return serve


@pytest.fixture
def visit(browser):
    """Open a tab at laptop size. An error in its console, or an outside request, fails the test."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}), []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", refuse)
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error))

    def visit(url):
        page = context.new_page()
        page.goto(url)
        page.locator(".asvm-picture").wait_for(timeout=120_000)
        return page

    yield visit
    seen = list(faults)
    context.close()
    assert not seen
