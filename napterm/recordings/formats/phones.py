"""Phones' accelerometer apps. An iPhone's three axes have the opposite sign to all others."""

from collections.abc import Callable
from dataclasses import replace

from napterm.model.samples import Motion
from napterm.recordings.format import Format, Opened
from napterm.recordings.recording import Recording, Unreadable
from napterm.recordings.table.layout import USUAL, Layout
from napterm.recordings.table.read import table_format


def _is_sensor_logger(header: Layout) -> bool:
    names = {name.strip().casefold() for name in header.names}
    return {"seconds_elapsed", "x", "y", "z"} <= names


def _sensor_logger_on_ios(unit: str | None) -> bool:
    """It writes m/s², except for an iPhone's own readings."""
    if unit not in ("g", "m/s²"):
        raise Unreadable(
            "its values are too large for acceleration, and may be the compass's. "
            "Give TotalAcceleration.csv, AccelerometerUncalibrated.csv or Accelerometer.csv."
        )
    return unit == "g"


def _signed(table: Format, on_ios: Callable[[str | None], bool]) -> Format:
    """`on_ios` gets the unit of the acceleration."""

    def read(file: Opened) -> Recording:
        recording = table.read(file)
        units = [each.unit for each in recording.reading.used if each.meaning == "acceleration"]
        if not units or not on_ios(units[0]):
            return recording
        blocks = [
            replace(block, xyz_g=-block.xyz_g) if isinstance(block, Motion) else block
            for block in recording.blocks
        ]
        used = tuple(
            replace(each, unit=f"{each.unit}, with an iPhone's signs")
            if each.meaning == "acceleration"
            else each
            for each in recording.reading.used
        )
        return replace(recording, blocks=blocks, reading=replace(recording.reading, used=used))

    return replace(table, read=read)


FORMATS = (
    _signed(
        table_format("Sensor Logger table", USUAL, "seconds_elapsed", _is_sensor_logger),
        _sensor_logger_on_ios,
    ),
    _signed(
        table_format(
            "SensorLog table",
            USUAL,
            hint=r"(?:accelerometer|motionUser)AccelerationX",
            owns=lambda header: "motion" in header.kinds,
        ),
        lambda _: True,
    ),
)
