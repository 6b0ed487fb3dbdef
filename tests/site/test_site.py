"""The built site, as a visitor meets it. Run `make test-site`."""

import re
from functools import cache
from html import unescape
from itertools import pairwise
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

import maxent_nb as mx
from tools.notebooks import NBS, ROOT
from tools.site.pages import listed_pages, widget_count

SITE = ROOT / "_docs"
PAGES = listed_pages()
PAGE_LIMIT = 2_000_000  # bytes of HTML and pictures


def built(page):
    return Path(page).with_suffix(".html").as_posix()


@cache
def text_of(path):
    return path.read_text(encoding="utf-8")


def local_links(path):
    """Yield the file and the fragment of every link that stays on the site."""
    for link in re.findall(
        r'<(?:a|img|link|script)\b[^>]*? (?:href|src)="([^"\\]+)"', text_of(path)
    ):
        parts = urlsplit(unescape(link))
        if not parts.scheme:
            assert not link.startswith("/"), f"{link} would break under a sub-path"
            yield (
                (path.parent / unquote(parts.path)).resolve() if parts.path else path,
                parts.fragment,
            )


@pytest.mark.parametrize("page", PAGES)
def test_links_download_and_weight(page):
    path = SITE / built(page)
    links = set(local_links(path))
    for target, fragment in links:
        assert target.is_file(), target
        assert not fragment or f'id="{fragment}"' in text_of(target), (target, fragment)
    pictures = {target for target, _ in links if target.suffix == ".png"}
    assert sum(file.stat().st_size for file in {path, *pictures}) < PAGE_LIMIT
    if page.endswith(".ipynb"):
        assert [text_of(target) for target, _ in links if target.suffix == ".ipynb"] == [
            text_of(NBS / page)
        ]


PROSE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("pre, code, script, .katex").forEach(element => element.remove());
    return article.textContent;
}"""


@pytest.mark.parametrize("page", PAGES)
def test_page_renders_on_a_phone(page, tab, base_url):
    tab.set_viewport_size({"width": 375, "height": 700})
    tab.goto(base_url + built(page))
    if widget_count(page):
        tab.locator(".jupyter-widgets img:visible").nth(widget_count(page) - 1).wait_for()
    assert tab.locator(".katex-error, .math:not(:has(.katex))").count() == 0
    assert not re.findall(r"\$|\\[a-z(\[]|#\|", tab.evaluate(PROSE))
    assert tab.evaluate("document.documentElement.scrollWidth") <= 375
    assert all(formula.bounding_box()["x"] >= 0 for formula in tab.locator("div.math .base").all())
    for image in tab.locator("article img").all():
        assert " " in image.get_attribute("alt")
        assert image.evaluate("image => image.naturalWidth") > 0


def slide(handle, view, key, times):
    """Press a key on a slider, each time waiting for the frame to change."""
    for _ in range(times):
        shown = view.element_handle()
        handle.press(key)
        shown.wait_for_element_state("hidden")


@pytest.mark.parametrize("page", [page for page in PAGES if widget_count(page)])
def test_every_stop_of_every_slider_changes_pixels(page, tab, base_url):
    tab.goto(base_url + built(page))
    for k in range(widget_count(page)):
        widget = tab.locator(".widget-vbox").nth(k)
        view = widget.locator(".widget-html:visible")
        view.wait_for()
        handles = widget.get_by_role("slider").all()
        assert handles
        for handle in handles:
            last, start = (
                round(float(handle.get_attribute(f"aria-value{end}"))) for end in ("max", "now")
            )
            slide(handle, view, "ArrowLeft", start)
            pictures = [view.screenshot()]
            for _ in range(last):
                slide(handle, view, "ArrowRight", 1)
                pictures.append(view.screenshot())
            assert all(before != after for before, after in pairwise(pictures))
            slide(handle, view, "ArrowLeft", last - start)


def test_the_four_lessons_have_their_widgets():
    assert all(
        widget_count(f"core/{name}.ipynb")
        for name in ("dual", "feasibility", "newton", "independence")
    )


def test_search_finds_solve(tab, base_url):
    tab.goto(base_url + "index.html")
    tab.locator(".search-button__button:visible").first.click()
    tab.keyboard.type("solve\n")
    tab.locator("ul.search a[href$='#maxent_nb.solve']").first.click()
    assert "least biased" in tab.locator("dl:has(> [id='maxent_nb.solve'])").inner_text()


def test_every_public_name_is_in_the_reference():
    reference = text_of(SITE / "reference" / "api.html")
    assert [name for name in mx.__all__ if f'id="maxent_nb.{name}"' not in reference] == []


def test_exported_code_is_visible(tab, base_url):
    tab.goto(base_url + "core/dual.html")
    assert "def gibbs(" in tab.locator("article").inner_text()


def test_widget_text_is_light_in_the_dark_theme(tab, base_url):
    tab.emulate_media(color_scheme="dark")
    tab.goto(base_url + "core/dual.html")
    for selector in (".widget-label", ".widget-readout", ".widget-html p"):
        colour = tab.locator(f"{selector}:visible").first.evaluate("e => getComputedStyle(e).color")
        assert min(map(int, re.findall(r"\d+", colour)[:3])) > 150
