"""Turn the book's plain references to equations, chapters and exercises into links."""

import re

from tools.notebooks import NBS

CHAPTERS = {int(path.name[:2]): path.name for path in (NBS / "method").glob("0*.ipynb")}
# Formulas, code, links and headings, in which nothing is a reference.
PROTECTED = r"\$\$.*?\$\$|\$.*?\$|```.*?```|`.*?`|\[[^]]*\]\([^)]*\)|^#[^\n]*"
REFERENCE = (
    r"(?:(?<![\w\]])\((?P<equation>\d+)\)|\b[Ee]xercise (?P<exercise>\d))"
    r"(?: of chapter (?P<of>\d))?|\b[Cc]hapter (?P<chapter>\d)\b(?! of|\.\d)"
)
CITATION = re.compile(r"^- \[.*bibliography")  # its chapters are another book's


def anchored(text):
    """Give each numbered equation and exercise an anchor."""
    text = re.sub(
        r"^\$\$(?:(?!\$\$).)*\\tag\{(\d+)\}\$\$$",
        r"::: {#equation-\1 .anchored-equation}\n\g<0>\n:::",
        text,
        flags=re.MULTILINE,
    )
    return re.sub(r"^\*\*(\d)\. ", r"[]{#exercise-\1}\g<0>", text, flags=re.MULTILINE)


def linked(text, page):
    """Link a page's references. Only a chapter has numbered equations of its own."""
    folder = "../" * page.count("/") + "method/"

    def link(match):
        kind = "equation" if match["equation"] else "exercise" if match["exercise"] else None
        chapter = match["of"] or match["chapter"]
        if not (chapter or (kind and page.startswith("method/"))):
            return match[0]
        target = folder + CHAPTERS[int(chapter)] if chapter else ""
        return f"[{match[0]}]({target}{f'#{kind}-{match[kind]}' if kind else ''})"

    pattern = re.compile(f"{PROTECTED}|{REFERENCE}", re.DOTALL)
    lines = text.split("\n")
    return "\n".join(line if CITATION.match(line) else pattern.sub(link, line) for line in lines)
