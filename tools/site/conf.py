"""Sphinx settings. The title and the navigation come from _quarto.yml."""

from tools.site.pages import WEBSITE

project = html_title = WEBSITE["title"]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxcontrib.katex"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 2

nb_execution_mode = "off"
nb_code_prompt_show, nb_code_prompt_hide = "Show the imports", "Hide the imports"
nb_ipywidgets_js = {"widgets/embed.js": {"defer": "defer"}}
katex_css_path = "katex/katex.min.css"

default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_default_options = {
    "members": True,
    "inherited-members": "object, tuple, ndarray, BaseException",  # the bases to stop at
}
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],
    "use_download_button": False,
    "home_page_in_toc": True,
    "footer_content_items": [],
}
html_context = {"default_mode": "auto"}
html_static_path = ["../../_build/source/_static"]
html_css_files = ["site.css"]
html_copy_source = False


def _hide_constructors(app, what, name, obj, options, signature, returns):
    """Show no arguments for classes that only the library makes."""
    if signature and what in ("class", "exception") and "Parameters\n" not in (obj.__doc__ or ""):
        return "", None


def _skip_tuple_fields(app, what, name, obj, skip, options):
    """Leave out a named tuple's fields, which its docstring describes."""
    return True if str(obj.__doc__).startswith("Alias for field") else None


def _no_favicon(app, pagename, templatename, context, doctree):
    """Keep browsers from asking the server's root for an icon."""
    context["metatags"] = context.get("metatags", "") + '<link rel="icon" href="data:,">'


def setup(app):
    app.connect("autodoc-process-signature", _hide_constructors)
    app.connect("autodoc-skip-member", _skip_tuple_fields)
    app.connect("html-page-context", _no_favicon)
