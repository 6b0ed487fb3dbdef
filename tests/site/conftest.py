"""Serve the built site under a sub-path on loopback, and open it in Chromium."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import sync_playwright

from tools.notebooks import ROOT


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def base_url(tmp_path_factory):
    root = tmp_path_factory.mktemp("server")
    (root / "project").symlink_to(ROOT / "_docs")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=root)) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/project/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    path = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    assert path, "Install Chromium, or set CHROMIUM to the path of a Chromium-based browser."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def tab(browser, base_url):
    """A tab that fails its test on a console error, a failed load or a request off the site."""
    page, problems = browser.new_page(viewport={"width": 1280, "height": 900}), []

    def block(route):
        problems.append(f"request outside the site: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(base_url), block)
    page.on("console", lambda entry: entry.type == "error" and problems.append(entry.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("response", lambda reply: reply.status >= 400 and problems.append(reply.url))
    yield page
    page.close()
    assert not problems
