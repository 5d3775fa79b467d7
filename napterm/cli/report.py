"""Show one nap in detail, or report on recordings, such as a night of accelerometer data."""

import argparse

from napterm.cli import console, output
from napterm.errors import NaptermError, UsageError
from napterm.history.report import Report, report_nap, report_recording
from napterm.history.summary import summarise, why_it_ended
from napterm.model.devices import Axes
from napterm.tui.drawing.history.report import report_page
from napterm.wording import plain

_NOT_KEYS = ("nap", "story", "spectra")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [ID | FILE...] [OPTIONS]"
    parser.epilog = "examples: napterm report; napterm report 12; napterm report night.csv"
    console.allow_any_order(parser)
    add = parser.add_argument
    add(
        "what",
        nargs="*",
        metavar="ID|FILE",
        help="a nap's number, a recording, an exported nap's folder, or - (default: latest nap)",
    )
    add("--profile", metavar="NAME", help="this profile's latest nap")
    add("--together", action="store_true", help="the files are the sensors of one nap")
    add("--channel", metavar="NAME", help="the EEG channel of an EDF, BDF or Athena file")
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
        if problems := _report(group, args, axes):
            output.complain(*problems)
            failed = True
    return int(failed)


def _report(group: list[str], args: argparse.Namespace, axes: Axes | None) -> list[str]:
    """Show what can be shown, and return what went wrong."""
    if len(group) == 1 and group[0].isdecimal():
        try:
            with console.opened_store() as store:
                _show(report_nap(store, store.nap(group[0])), args.json)
        except NaptermError as error:
            return [str(error)]
        return []
    from napterm.recordings.files import read_files

    files = read_files(group, args.channel)
    if files.recording:
        output.warn(*files.recording.warnings)
        _show(report_recording(files.recording, files.paths, axes), args.json)
    return files.problems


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
    details = {key: value for key, value in vars(report).items() if key not in _NOT_KEYS}
    details |= vars(report.spectra)
    if nap := report.nap:
        more = {"why": why_it_ended(nap), "check_ins": nap.outcome.check_ins}
        details = vars(summarise(nap)) | more | details
    output.show_json([details])
