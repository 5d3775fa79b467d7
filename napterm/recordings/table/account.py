"""Says which of a table's columns were used and as what, and which were left out."""

import re

from napterm.recordings.reading import Used
from napterm.recordings.table.columns import KINDS, recognise
from napterm.recordings.table.layout import Layout, split_cells

_MEANINGS = {
    "heart_rate": ("heart rate", "bpm"),
    "beats": ("beat intervals", "ms"),
    "motion": ("acceleration", "g"),
    "eight_bands": ("EEG band power", None),
    "five_bands": ("EEG band power", None),
    "muse_bands": ("EEG band power", None),
    "taps": ("presses", None),
    "heart_contact": ("skin contact", None),
    "eeg_contact": ("skin contact", None),
    "button": ("the button's state", None),
}
# Each is used only beside the kinds named.
_BESIDE = {
    "poor_signal": ("skin contact", {"eight_bands", "five_bands", "muse_bands"}),
    "blocked": ("marks on bad beats", {"beats"}),
    "source": ("the device's name", set(KINDS)),
}
_NUMBER_OR_TIME = re.compile(r"[\s\"'\[(]*[-+−]?[.,]?\d[^a-df-su-y]*$|.*\d:\d\d", re.IGNORECASE)
_NO_VALUE = re.compile(r"[\s\"'-]*(nan?|n/a|null|none)?[\s\"']*", re.IGNORECASE)
_LABEL = re.compile(r"(?i)(?:\b|_)(?:id|uuid|index|ver|version|notes?|comments?)\W*$|^unnamed")
_SAMPLE_ROWS = 200


def account(
    layout: Layout, units: dict[str, str | None], time: list[Used], lines: list[str]
) -> tuple[tuple[Used, ...], tuple[str, ...]]:
    """`units` has each kind that was read, with the unit that its values turned out to be in."""
    used = list(time)
    taken = {each.index for each in (layout.time, layout.date if len(time) > 1 else None) if each}
    roles = [
        (role, _MEANINGS[kind][0], unit or _MEANINGS[kind][1])
        for kind, unit in units.items()
        for role in KINDS[kind]
    ]
    roles += [(role, what, None) for role, (what, kinds) in _BESIDE.items() if kinds & set(units)]
    for role, meaning, unit in roles:
        if column := layout.columns.get(role):
            used.append(Used(column.name, meaning, unit))
            taken.add(column.index)
    return tuple(used), _left_out(layout, taken, lines)


def _left_out(layout: Layout, taken: set[int], lines: list[str]) -> tuple[str, ...]:
    """A column that is empty at first may fill later, so only text and labels go unmentioned."""
    below = lines[layout.skip :]
    rows = [
        split_cells(line, layout.delimiter) for line in below[:: len(below) // _SAMPLE_ROWS + 1]
    ]
    names = []
    for index, name in enumerate(layout.names[:256]):
        if index in taken or _LABEL.search(name := name.strip(' \t"')):
            continue
        cells = [row[index] for row in rows if index < len(row)]
        cells = [cell[:80] for cell in cells if not _NO_VALUE.fullmatch(cell[:80])]
        numeric = sum(bool(_NUMBER_OR_TIME.match(cell)) for cell in cells) >= len(cells) / 2
        if (numeric and (name or cells)) or recognise(index, name, {}):
            names.append(name or f"column {index + 1}")
    return tuple(names)
