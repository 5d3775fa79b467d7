"""Keeps users' text as text when a spreadsheet opens an exported file."""

from urllib.parse import quote, unquote

_FORMULA_STARTS = tuple("=+-@＝＋－＠'")


def text_cell(text: str) -> str:
    """`text` for a CSV writer, behind an apostrophe if a spreadsheet would evaluate it."""
    risky = text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r", "\n"))
    return f"'{text}" if risky else text


def source_cell(source: str) -> str:
    """A device's name in plain ASCII that needs no quoting, and that `source_from` restores."""
    return text_cell(quote(source, safe=":/", errors="surrogateescape"))


def source_from(cell: str) -> str:
    return unquote(cell.strip().removeprefix("'"), errors="surrogateescape")
