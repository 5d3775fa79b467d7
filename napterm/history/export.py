"""The history as a table, and files that appear whole or not at all."""

import csv
import io
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from napterm.errors import NaptermError
from napterm.history.summary import Summary, summarise
from napterm.model.naps import NapRecord
from napterm.model.text import plain
from napterm.recordings.spreadsheet import text_cell


def history_csv(naps: Sequence[NapRecord]) -> str:
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(field.name for field in fields(Summary))
    writer.writerows(map(_cell, vars(summarise(nap)).values()) for nap in naps)
    return table.getvalue()


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A private file to fill, which takes the place of `target` once it is on the disk."""
    target = Path(os.path.realpath(target))
    try:
        handle, name = tempfile.mkstemp(prefix=".napterm-", dir=target.parent)
        try:
            yield Path(name)
            os.fsync(handle)
            os.replace(name, target)
        finally:
            os.close(handle)
            Path(name).unlink(missing_ok=True)
    except OSError as error:
        raise NaptermError(
            f"{plain(str(target))} cannot be written: {error.strerror}. Choose another place."
        ) from error


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        value = "; ".join(value)
    return text_cell(plain(value)) if isinstance(value, str) else value
