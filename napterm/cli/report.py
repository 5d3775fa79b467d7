"""Show one nap in detail, or report on recordings, such as a night of accelerometer data."""

import argparse
from dataclasses import replace

from napterm.cli import console, output
from napterm.cli.replay.account import account, account_lines, add_part_options, used_part
from napterm.errors import NaptermError, UsageError
from napterm.history.report import Report, report_nap, report_recording
from napterm.history.summary import summarise, why_it_ended
from napterm.model.devices import Axes
from napterm.recordings.files import Files, read_files
from napterm.recordings.part import too_sparse
from napterm.recordings.recording import LONGEST_DAYS, LONGEST_S
from napterm.recordings.wall_clock import WallClock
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
    add_part_options(parser)
    add("--channel", metavar="NAME", help="the channel to read, in a file of raw EEG")
    add("--calibration", metavar="SENSOR", help="name a file's postures as this sensor's")
    add("--json", action="store_true", help="print JSON, one line a report")


def run(args: argparse.Namespace) -> int:
    if args.profile and args.what:
        raise UsageError("--profile picks that profile's latest nap. Give no ID or file with it.")
    if (args.start or args.end) and (not args.what or any(map(str.isdecimal, args.what))):
        raise UsageError(
            "--from and --to pick a part of a file. Name one, or export the nap first."
        )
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
    files = read_files(group, args.channel, args.start, args.end)
    if not (recording := files.recording):
        return files.problems
    part, clock = used_part(files), WallClock(files.whole)
    if recording.duration_s > LONGEST_S:
        cause = f"{clock.span(part.from_s, part.to_s)} is more than {LONGEST_DAYS} days"
        cure = "Pick a part to report on with --from and --to."
        return [*files.problems, plain(f"{files.name}: {cause}. {cure}")]
    output.warn(*recording.warnings)
    if files.part:  # an exported nap's outcome is that of the whole
        if few := too_sparse(files.whole, part):
            output.warn(f"{plain(files.name)}: {few}")
        start = clock.moment(part.from_s)
        of_day_s = start.hour * 3600 + start.minute * 60 + start.second if clock.known else None
        recording = replace(recording, nap=None, started_at=None, time_of_day_s=of_day_s)
    _show(report_recording(recording, files.paths, axes), args.json, files)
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


def _show(report: Report, as_json: bool, files: Files | None = None) -> None:
    if not as_json:
        console.show(report_page(report, console.page_width()))
        if files:
            output.say("", *account_lines(files, used_part(files)))
        return
    details = {key: value for key, value in vars(report).items() if key not in _NOT_KEYS}
    details |= vars(report.spectra)
    if nap := report.nap:
        more = {"why": why_it_ended(nap), "check_ins": nap.outcome.check_ins}
        details = vars(summarise(nap)) | more | details
    output.show_json([details | (account(files, used_part(files)) if files else {})])
