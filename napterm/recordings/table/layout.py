"""What a table's layout is, and how a line is split into cells or read as a header."""

import csv
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from napterm.model.bands import EIGHT_BANDS, FIVE_BANDS
from napterm.recordings.recording import quoted
from napterm.recordings.table.columns import KINDS, LINEAR, TIMES, Column, recognise

SPACES = " "  # as a delimiter: any run of white space
NO_DELIMITER = "\n"
_DELIMITERS = ("\t", ";", ",", "|", NO_DELIMITER, SPACES)
_DELIMITED = re.compile(r"[,;|].*[^\s,;|]")


@dataclass(frozen=True)
class Dialect:
    """How one program's headers differ from the usual.

    `names` gives roles a pattern for a name in lower case, without its spaces, marks and unit.
    `amend` gets a header's cells and the layout that they seem to have, and returns the true one.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    amend: Callable[[list[str], "Layout"], "Layout"] = lambda _, layout: layout


USUAL = Dialect()


@dataclass(frozen=True)
class Layout:
    """`skip` lines come before the first row. `started_at` is a start given above the table.

    An `exact` table is taken as it stands: nothing is shifted or converted, and no row is a repeat.
    """

    delimiter: str
    width: int
    columns: dict[str, Column]
    time: Column | None = None
    date: Column | None = None
    skip: int = 0
    started_at: float | None = None
    exact: bool = False
    dialect: Dialect = USUAL
    names: tuple[str, ...] = ()
    warnings: list[str] = field(default_factory=list, compare=False)

    @property
    def kinds(self) -> list[str]:
        kinds = [kind for kind, roles in KINDS.items() if set(roles) <= self.columns.keys()]
        return [kind for kind in kinds if kind != "muse_bands" or "five_bands" not in kinds]


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == NO_DELIMITER:
        return [line.strip(" \t,;").strip('"')]
    if delimiter == SPACES:
        return [cell.strip('"') for cell in line.split()]
    if '"' not in line:
        return line.split(delimiter)
    # Each line is parsed alone, so that a stray quote cannot swallow the rows below it.
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    if len(cells) == 1 and delimiter in cells[0]:  # a spreadsheet took the whole row for one cell
        cells = next(csv.reader(cells, delimiter=delimiter, skipinitialspace=True))
    return cells


def as_header(line: str, dialect: Dialect = USUAL) -> Layout | None:
    """`line` read as column names, with whichever delimiter makes the most of it."""
    if len(line) > 8192 or not re.search(r"[^\W\dT_]", line):
        return None
    layouts = [
        _named(_names(line, delimiter), delimiter, dialect)
        for delimiter in _DELIMITERS
        if delimiter == NO_DELIMITER
        or (delimiter in line and not (delimiter == SPACES and _DELIMITED.search(line)))
    ]
    best = max(layouts, key=lambda layout: len(layout.columns) + bool(layout.time))
    if best.delimiter == SPACES and len(best.columns) + bool(best.time) < best.width / 2 + 0.5:
        return None  # a sentence that happens to mention a column
    return best if best.columns or best.time else None


def _names(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return re.split(r"(?i)(?<!\s)(?<!phone)(?<!sensor)\s++(?![(\[])", line.strip("#% \t"))
    return split_cells(line, delimiter)


def _named(names: list[str], delimiter: str, dialect: Dialect) -> Layout:
    found = [
        each for at, name in enumerate(names[:256]) if (each := recognise(at, name, dialect.names))
    ]
    times = [column for column in found if column.role in TIMES]
    time = min(
        times, key=lambda each: (TIMES.index(each.role), each.name != "time_s"), default=None
    )
    columns: dict[str, Column] = {}
    warnings = []
    for column in found:
        if column.role in TIMES:
            continue
        if (kept := columns.setdefault(column.role, column)) is not column:
            warnings.append(f"read the column {quoted(kept.name)}, not {quoted(column.name)}.")
    linear = {axis: columns.pop(role) for axis, role in LINEAR.items() if role in columns}
    if not columns.keys() >= LINEAR.keys():
        columns |= linear
    if time and sum(each.name == time.name for each in times) > 1:
        warnings.append(f"timed all the columns by the first one named {quoted(time.name)}.")
    date = next((each for each in times if each.role == "date" and each is not time), None)
    layout = Layout(
        delimiter,
        len(names),
        columns,
        time,
        date,
        dialect=dialect,
        names=tuple(names),
        warnings=warnings,
    )
    if layout.kinds and (missing := incomplete(layout)):
        warnings.append(missing)
    return dialect.amend(names, layout)


def incomplete(layout: Layout) -> str | None:
    """What is missing, if there are several of the columns of motion or bands but not all."""
    used = {role for kind in layout.kinds for role in KINDS[kind]}
    spare = layout.columns.keys() - used
    groups = (("motion needs", "xyz"), ("bands need", FIVE_BANDS), ("bands need", EIGHT_BANDS))
    what, roles = max(groups, key=lambda group: len(spare.intersection(group[1])))
    if len(spare.intersection(roles)) < 2:
        return None
    missing = ", ".join(role for role in roles if role not in layout.columns)
    return f"{what} the columns {', '.join(roles)}. Missing: {missing}."
