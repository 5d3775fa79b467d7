"""Any other text, as a table whose header names its columns."""

from functools import partial

from napterm.recordings.format import Format
from napterm.recordings.table.find_layout import find_layout
from napterm.recordings.table.read import read_table

FORMAT = Format("table", lambda _: True, partial(read_table, find_layout))
