"""Digits and a few letters, as large as the room allows."""

ROWS = 5
_GLYPHS = {
    "0": "### #.# #.# #.# ###",
    "1": ".#. ##. .#. .#. ###",
    "2": "### ..# ### #.. ###",
    "3": "### ..# ### ..# ###",
    "4": "#.# #.# ### ..# ..#",
    "5": "### #.. ### ..# ###",
    "6": "### #.. ### #.# ###",
    "7": "### ..# ..# ..# ..#",
    "8": "### #.# ### #.# ###",
    "9": "### #.# ### ..# ###",
    ":": ". # . # .",
    " ": ". . . . .",
    "A": ".#. #.# ### #.# #.#",
    "E": "### #.. ##. #.. ###",
    "K": "#.# #.# ##. #.# #.#",
    "P": "### #.# ### #.. #..",
    "U": "#.# #.# #.# #.# ###",
    "W": "#...# #...# #.#.# #.#.# .#.#.",
}
# A dot's width and height in cells, the largest first. A cell is twice as high as it is wide.
_DOTS = ((6, 3), (4, 2), (3, 2), (3, 1), (2, 1), (1, 1))


def big_text(words: list[str], width: int, height: int) -> list[str]:
    """The words one above the other, all at one size. With no room they stay as they are."""
    rows = [row for word in words for row in ("", *_dots(word))][1:]
    for across, down in _DOTS:
        if max(map(len, rows)) * across <= width and len(rows) * down <= height:
            cells = {ord("#"): "█" * across, ord("."): " " * across}
            return [row.translate(cells) for row in rows for _ in range(down)]
    return words


def _dots(word: str) -> list[str]:
    return [".".join(_GLYPHS[letter].split()[row] for letter in word) for row in range(ROWS)]
