"""The tables of Polar Sensor Logger, and Polar Flow's list of beats."""

from dataclasses import replace

from napterm.recordings.table.columns import Column
from napterm.recordings.table.layout import Dialect, Layout
from napterm.recordings.table.read import table_format


def _amend(names: list[str], layout: Layout) -> Layout:
    columns = dict(layout.columns)
    if [name.strip().casefold() for name in names] == ["duration", "offline"]:
        return replace(layout, columns={"rr": Column(0, names[0].strip(), "rr", "ms")}, time=None)
    if "Phone timestamp" in names and "X [G]" in names:  # the magnetometer, in gauss
        columns = {role: each for role, each in columns.items() if "[G]" not in each.name}
    if "blocked" in columns and "rr" in columns:
        columns.pop("bpm", None)  # beside pulse intervals, Polar repeats what its HR file holds
    return replace(layout, columns=columns)


FORMAT = table_format(
    "Polar table",
    Dialect({"blocked": "blocker|blockerbit"}, _amend),
    hint=r"phone timestamp|blocker|duration\W+offline",
    owns=lambda header: header.time or header.kinds,
)
