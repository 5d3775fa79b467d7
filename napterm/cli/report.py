"""Show one nap in detail, or report on recordings, such as a night of accelerometer data."""

import argparse
import os

from napterm.cli import console
from napterm.errors import NaptermError, UsageError
from napterm.history.report import Report, report_nap, report_recording
from napterm.history.summary import summarise, why_it_ended
from napterm.model.devices import Axes
from napterm.model.text import plain
from napterm.recordings.read import read_recording, together
from napterm.tui.pages.report import report_page


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "examples: napterm report; napterm report 12; napterm report night.csv"
    add = parser.add_argument
    add(
        "what",
        nargs="*",
        metavar="ID|FILE",
        help="a nap's number, a recording, an exported nap's folder, or - (default: latest nap)",
    )
    add("--profile", metavar="NAME", help="this profile's latest nap")
    add("--together", action="store_true", help="the files are the sensors of one nap")
    add("--channel", metavar="NAME", help="the EEG channel of an EDF or BDF file")
    add("--calibration", metavar="KIND:ADDRESS", help="name a file's postures as this sensor's")
    add("--json", action="store_true", help="print JSON, one line a report")


def run(args: argparse.Namespace) -> int:
    if args.profile and args.what:
        raise UsageError("--profile picks that profile's latest nap. Give no ID or file with it.")
    if not args.what:
        with console.opened_store() as store:
            _show(report_nap(store, store.latest_nap(args.profile)), args.json)
    axes = _calibration(args.calibration) if args.calibration else None
    failed = False
    for group in [args.what] if args.together and args.what else [[one] for one in args.what]:
        try:
            _show(_report(group, args.channel, axes), args.json)
        except UsageError:
            raise
        except NaptermError as error:
            console.hint(f"napterm: {error}")
            failed = True
    return int(failed)


def _report(group: list[str], channel: str | None, axes: Axes | None) -> Report:
    if len(group) == 1 and group[0].isdecimal():
        with console.opened_store() as store:
            return report_nap(store, store.nap(group[0]))
    paths = [path for given in group for path in _files_in(given)]
    parts = [read_recording(path, channel) for path in paths]
    recording = parts[0] if len(parts) == 1 else together(parts)
    console.warn(recording.warnings)
    return report_recording(recording, paths, axes)


def _files_in(path: str) -> list[str]:
    if path == "-" or not os.path.isdir(path):
        return [path]
    if not os.path.exists(os.path.join(path, "nap.json")):
        raise NaptermError(f"{plain(path)} is a folder, and no exported nap. Name the files in it.")
    return [os.path.join(path, name) for name in sorted(os.listdir(path)) if name[0] != "."]


def _calibration(device: str) -> Axes:
    with console.opened_store() as store:
        known = store.axes()
    if axes := {name.lower(): axes for name, axes in known.items()}.get(device.lower()):
        return axes
    cure = (
        f"Use one of: {', '.join(known)}." if known else "The dashboard's devices screen does it."
    )
    raise UsageError(plain(f"{device} has not been calibrated. {cure}"))


def _show(report: Report, as_json: bool) -> None:
    if not as_json:
        console.show(report_page(report, console.page_width()))
        return
    nap, details = report.nap, {key: value for key, value in vars(report).items() if key != "nap"}
    summary = {**vars(summarise(nap)), "why": why_it_ended(nap)} if nap else {}
    console.show_json([summary | details])
