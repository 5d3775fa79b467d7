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
_ROUND = (
    ".#####. ####### ##...## ##...## ##...## ##...## ##...## ##...## ####### .#####.",
    "..## .### #### ..## ..## ..## ..## ..## ..## ..##",
    "######. ####### .....## .....## .###### ######. ##..... ##..... ####### #######",
    "######. ####### .....## .....## ..####. ..##### .....## .....## ####### ######.",
    "##...## ##...## ##...## ##...## ####### .###### .....## .....## .....## .....##",
    "####### ####### ##..... ##..... ######. ####### .....## .....## ####### ######.",
    ".#####. ######. ##..... ##..... ######. ####### ##...## ##...## ####### .#####.",
    "####### ####### .....## ....### ...###. ..###.. ..##... ..##... ..##... ..##...",
    ".#####. ####### ##...## ##...## .#####. ####### ##...## ##...## ####### .#####.",
    ".#####. ####### ##...## ##...## ####### .###### .....## .....## .###### .#####.",
)
# A dot's width and height in cells, the largest first. A cell is twice as high as it is wide.
_DOTS = ((6, 3), (4, 2), (3, 2), (3, 1), (2, 1), (1, 1))
_WORDMARK = (
    "................#................",
    "###...##..###..###..##..#.#.####.",
    "#..#....#.#..#..#..#..#.##..#.#.#",
    "#..#..###.#..#..#..####.#...#.#.#",
    "#..#.#..#.#..#..#..#....#...#.#.#",
    "#..#..###.###....#..###.#...#.#.#",
    "..........#......................",
    "..........#......................",
)


def big_text(words: list[str], width: int, height: int) -> list[str]:
    """The words one above the other, all at one size. With no room they stay as they are."""
    rows = [row for word in words for row in ("", *_dots(word))][1:]
    for across, down in _DOTS:
        if max(map(len, rows)) * across <= width and len(rows) * down <= height:
            return [row.replace("#", "█").replace(".", " ") for row in _scaled(rows, across, down)]
    return words


def round_digits(digits: str, width: int, height: int) -> list[str]:
    """In half blocks, which are square."""
    rows = ["..".join(_ROUND[int(digit)].split()[y] for digit in digits) for y in range(10)]
    for dots in (_scaled(rows, 2, 2), rows, _dots(digits)):
        if len(dots[0]) <= width and len(dots) <= 2 * height:
            return half_blocks(dots)
    return [digits]


def wordmark(width: int, height: int, *, halves: bool) -> list[str]:
    rows = list(_WORDMARK)
    if width >= 2 * len(rows[0]) and height >= len(rows) + 4 * halves:
        return half_blocks(_scaled(rows, 2, 2))
    if halves and width >= len(rows[0]) and 2 * height >= len(rows):
        return half_blocks(rows)
    return ["n a p t e r m"][:height]


def _dots(word: str) -> list[str]:
    return [".".join(_GLYPHS[letter].split()[row] for letter in word) for row in range(ROWS)]


def _scaled(rows: list[str], across: int, down: int) -> list[str]:
    return ["".join(dot * across for dot in row) for row in rows for _ in range(down)]


def half_blocks(rows: list[str]) -> list[str]:
    """A picture in square dots, of which those that are "#" have ink."""
    rows = rows + ["." * len(rows[0])] * (len(rows) % 2)
    return [
        "".join(" ▀▄█"[(a == "#") + 2 * (b == "#")] for a, b in zip(upper, lower, strict=True))
        for upper, lower in zip(rows[::2], rows[1::2], strict=True)
    ]
