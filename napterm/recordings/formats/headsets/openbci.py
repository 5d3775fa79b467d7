"""The text files of the OpenBCI GUI, with or without column names, and BrainFlow's beside them."""

import re
from dataclasses import replace

from napterm.recordings.format import Format, Opened
from napterm.recordings.formats.headsets.raw_table import read_raw
from napterm.recordings.formats.headsets.sheet import Sheet
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table.clocks import unix_unit
from napterm.recordings.table.columns import Column
from napterm.recordings.table.find_layout import HEADER_WITHIN_LINES
from napterm.recordings.table.layout import Layout, split_cells
from napterm.recordings.table.numbers import Numbers
from napterm.recordings.text import opening_lines

_TITLE = re.compile(r"(?i)\W*OpenBCI Raw E[EX]G Data")
_NAMES = re.compile(r"(?i).*sample.?index.*EXG.?Channel")
_ROW = re.compile(r"""[\s"']*\d[\d.,]*["']?\s*[,;\t|][\s"']*[-\d]""")
_CYTON_CLIP_UV = 187_500.0  # at the usual gain of 24
_BRAINFLOW_WIDTHS = (15, 24, 32)
_RATES_HZ = {4: 200.0, 8: 250.0, 16: 125.0}


def _matches(head: bytes) -> bool:
    lines = opening_lines(head)[:HEADER_WITHIN_LINES]
    return any(_TITLE.match(x) or _NAMES.match(x[:200]) for x in lines) or _is_brainflow(lines)


def _is_brainflow(lines: list[str]) -> bool:
    cells = lines[0].split("\t") if lines else []
    if len(cells) not in _BRAINFLOW_WIDTHS:
        return False
    values = Numbers().parse(cells)
    return bool(0 <= values[0] <= 255 and unix_unit(values[-2]) == "s")


def _read(file: Opened) -> Recording:
    return read_raw(_sheet(opening_lines(file.stream.head)[:HEADER_WITHIN_LINES]), file)


def _sheet(lines: list[str]) -> Sheet:
    skip = next((number for number, line in enumerate(lines) if _ROW.match(line)), None)
    if skip is None:
        raise Unreadable("this OpenBCI file has no samples. Was the board streaming?")
    if not re.search("[1-9]", lines[skip]) and lines[skip + 1 :]:  # zeros in place of names
        skip += 1
    notes, row = "\n".join(lines[:skip]), lines[skip]
    # In some countries the GUI writes decimal commas, and only a space tells the others apart.
    commas = ", " in row and re.search(r"\d,\d", row) and not re.search(r"[\t;]|^[^:]{,40}\.", row)
    tidy = (lambda line: line.replace(", ", ";")) if commas else None
    row = tidy(row) if tidy else row
    delimiter = next((mark for mark in "\t;|" if mark in row), ",")
    cells = [cell.strip() for cell in split_cells(row, delimiter)]
    if header := next((line for line in lines[:skip] if _NAMES.match(line[:200])), None):
        mark = delimiter if delimiter in header else ","
        names = [name.strip().strip(" %") for name in split_cells(header, mark)]
    else:
        names = _names(cells, int(_stated("number of channels", notes)))
    electrodes = _columns(names, r"EXG.?Channel.?\d+")
    if not electrodes:
        raise Unreadable("this OpenBCI file has no channels. Use the file as the GUI saved it.")
    columns = dict(zip("xyz", _columns(names, r"Accel.?Channel.?[012]"), strict=False))
    columns = {x: replace(c, role=x, unit="g") for x, c in columns.items() if len(columns) == 3}
    columns |= dict(zip(["counter"], _columns(names, "Sample.?Index"), strict=False))
    times = _columns(names, "Timestamp") + _columns(names, "Timestamp.*")
    # A spreadsheet rounds Unix time to 1.74E+09, and may leave the written time whole.
    rounded = re.compile(r"0?|\d[.,]\d{1,8}E\+\d+").fullmatch
    whole = [each for each in times if not rounded("".join(cells[each.index : each.index + 1]))]
    width = max(len(names), len(cells))
    rate_hz = _stated("sample rate", notes) or _RATES_HZ.get(len(electrodes), 250.0)
    return Sheet(
        Layout(delimiter, width, columns, next(iter(whole + times), None), skip=skip),
        names,
        {each.name: each for each in electrodes},
        rates_hz=(min(max(rate_hz, 50), 16_000),),
        microvolts=1.0,
        clip_uv=_CYTON_CLIP_UV if len(electrodes) > 4 else None,
        tidy=tidy,
    )


def _stated(what: str, notes: str) -> float:
    found = re.search(rf"(?i){what}\s?=\s?(\d{{1,5}}(?:\.\d+)?)", notes)
    return float(found[1]) if found else 0.0


def _columns(names: list[str], pattern: str) -> list[Column]:
    named = re.compile(pattern, re.IGNORECASE).fullmatch
    return [Column(index, name, name) for index, name in enumerate(names) if named(name)]


def _names(cells: list[str], channels: int) -> list[str]:
    """Those of later versions, for a row of the index, the channels, three axes and the times."""
    names = [""] * len(cells)
    for index, value in enumerate(Numbers().parse(cells).tolist()):
        if ":" in cells[index]:
            names[index] = "Timestamp (Formatted)"
        elif index > 4 and unix_unit(value) in ("s", "ms"):
            names[index] = "Timestamp"
    values = next((at for at, name in enumerate(names) if name or not cells[at]), len(names)) - 1
    if not 0 < channels <= values:
        by_width = {22: 8, 21: 8, 29: 16, 12: 4}.get(values)  # with BrainFlow's further columns
        channels = by_width or next((n for n in (16, 8, 4) if n <= values), values)
    known = ["Sample Index", *(f"EXG Channel {number}" for number in range(channels))]
    known += [f"Accel Channel {axis}" for axis in range(3) if values >= channels + 3]
    return known + names[len(known) :]


FORMAT = Format("OpenBCI table", _matches, _read, on_trunk=False)
