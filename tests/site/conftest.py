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
def window():
    """One window for all tests, since opening one costs as much as loading a page."""
    path = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    assert path, "Install Chromium, or set CHROMIUM to the path of a Chromium-based browser."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        context = browser.new_context(viewport={"width": 1280, "height": 900})
        context.add_init_script("if (location.host) localStorage.clear()")  # as on a first visit
        context.new_page()  # the window closes with its last tab
        yield context


@pytest.fixture
def tab(window, base_url):
    """A tab that fails its test on a console error, a failed load or a request off the site."""
    page, problems = window.new_page(), []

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
