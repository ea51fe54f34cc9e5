"""Reports in headless Chromium. Without one, a test that needs it is skipped."""

import os
import shutil
from contextlib import contextmanager

import pytest


@contextmanager
def chromium():
    program = os.environ.get("CPSCHED_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
    if program is None:
        pytest.skip("no Chromium is on the path; set CPSCHED_BROWSER to one")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@contextmanager
def opened(browser, path, scripts=True):
    """The page, which must say nothing on the console, open no dialog and fetch nothing."""
    page, complaints, requests = browser.new_page(java_script_enabled=scripts), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    if scripts:
        page.wait_for_selector("html.ready, html:not(.live)")
    yield page
    page.close()
    assert (complaints, requests) == ([], [path.as_uri()]), (complaints, requests)


def settle(page):
    """Wait for the charts, which are drawn in the frame after a change."""
    page.evaluate("new Promise(done => setTimeout(() => requestAnimationFrame(() => requestAnimationFrame(done))))")


def search(page, text):
    page.get_by_role("searchbox").fill(text)
    page.keyboard.press("Enter")
    settle(page)


def figure(page, name, expression):
    """Charts are painted on a canvas, so this asks Bokeh."""
    settle(page)
    found = "Bokeh.documents.flatMap(document => document.roots()).find(root => root.name == name)"
    return page.evaluate(f"name => (figure => {expression})({found})", name)


def layer(page, name, which):
    """Its items, each with its fields."""
    columns = figure(
        page, name, f"figure.renderers.map(one => one.data_source).find(one => one.name == '{which}').data"
    )
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def labels(page, name):
    return [label["text"] for label in layer(page, name, "labels")]
