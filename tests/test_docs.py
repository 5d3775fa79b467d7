"""Every relative link in the README and the docs leads to a file, and to a heading in it."""

import re
from collections import Counter
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub names them: a repeated heading gets -1, -2 and so on."""
    found, seen, parsed = set(), Counter(), tokens(page)
    for index, token in enumerate(parsed):
        if token.type == "heading_open":
            words = "".join(part.content for part in parsed[index + 1].children)
            name = re.sub(r"[^\w -]", "", words.lower()).replace(" ", "-")
            found.add(f"{name}-{seen[name]}" if seen[name] else name)
            seen[name] += 1
    return found


def broken_links(page):
    parts = (part for token in tokens(page) for part in token.children or ())
    broken = []
    for link in filter(None, (part.attrGet("href") or part.attrGet("src") for part in parts)):
        url = urlsplit(link)
        if url.scheme:
            continue
        target = page.parent / unquote(url.path) if url.path else page
        if not target.exists() or (url.fragment and unquote(url.fragment) not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    assert broken_links(page) == []


def test_a_missing_file_picture_or_heading_is_noticed(tmp_path):
    (tmp_path / "other.md").write_text("# 5. A nap's `end`\n\n```sh\n# comment\n```\n# Up\n# Up\n")
    page = tmp_path / "page.md"
    page.write_text(
        "# Top\n"
        "[a](#top) [b](other.md#5-a-naps-end) [c](other.md#up-1) [d](https://example.org/#x)\n"
        "`[e](code.md)` [f](gone.md) ![g](gone.svg) [h](#up) [split\nlink](other.md#comment)\n"
    )
    assert broken_links(page) == ["gone.md", "gone.svg", "#up", "other.md#comment"]
