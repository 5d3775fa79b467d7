"""Restore a backup, or take resting heart rate and SDNN from an Apple Health export.zip.

Nothing that is here is lost, and importing a file twice adds nothing twice.
"""

import argparse
import time
from pathlib import Path

from napterm.cli import console, output
from napterm.errors import NaptermError, UsageError
from napterm.history.backup import looks_like_backup, restore
from napterm.history.ratings import sleeper_for
from napterm.store.store import Store
from napterm.wording import counted, plain

_BEFORE_XML = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks and space


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: napterm import export.zip --profile ana"
    add = parser.add_argument
    add("file", metavar="FILE", help="a backup, or Apple Health's export.zip or export.xml")
    add("--profile", metavar="NAME", help="whose Apple Health data (default: the current profile)")
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    path, name = Path(args.file), plain(args.file)
    if not path.is_file():
        if (path / "nap.json").exists():
            raise NaptermError(f"{name} is one exported nap. `napterm replay --save` adds it.")
        what = "is not a plain file" if path.exists() or name == "-" else "does not exist"
        raise NaptermError(f"{name} {what}. Name a backup or an Apple Health export.zip.")
    with path.open("rb") as file:
        head = file.read(512)
    is_backup = looks_like_backup(head)
    if not (is_backup or head.lstrip(_BEFORE_XML).startswith((b"PK", b"<"))):
        raise NaptermError(
            f"{name} is neither a napterm backup nor an Apple Health export. "
            "`napterm replay --save` adds a recording to the history."
        )
    if is_backup and args.profile:
        raise UsageError("A backup restores each of its profiles. Leave --profile out.")
    with console.opened_store() as store:
        return _restore(store, path, args) if is_backup else _apple_health(store, path, args)


def _restore(store: Store, path: Path, args: argparse.Namespace) -> int:
    with console.progress("Restoring") as advance:
        done = restore(store, path, advance)
    output.warn(*done.warnings)
    counts = {
        "nap": done.naps,
        "rating": done.ratings,
        "profile": done.profiles,
        "baseline": done.baselines,
        "device": done.devices,
    }
    added = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    message = f"Restored {added}." if added else "There was nothing new to restore."
    if done.naps_present:
        message += f" Already here: {counted(done.naps_present, 'nap')}."
    return output.tell(args.json, message, kind="backup", **vars(done))


def _apple_health(store: Store, path: Path, args: argparse.Namespace) -> int:
    from napterm.recordings.formats.apple_health import read_baselines

    name = store.profile(args.profile).name  # first, as the reading can take minutes
    with console.progress("Reading") as advance:
        baselines = read_baselines(path, advance)
    if not baselines:
        raise NaptermError(
            f"{plain(str(path))} holds no resting heart rate and no heart-rate variability, which "
            "an Apple Watch records. `napterm profile edit --resting-bpm N` sets the rate by hand."
        )
    store.add_baselines(name, baselines)
    resting = sum(day.resting_bpm is not None for day in baselines)
    sdnn = sum(day.sdnn_ms is not None for day in baselines)
    sleeper = sleeper_for(store, name, time.time())
    message = (
        f"Imported {counted(resting, 'day')} of resting heart rate and {sdnn:,} of SDNN "
        f"for {name!r}."
    )
    return output.tell(
        args.json,
        message,
        kind="apple_health",
        profile=name,
        resting_days=resting,
        sdnn_days=sdnn,
        week_resting_bpm=sleeper.week_resting_bpm,
        week_sdnn_ms=sleeper.week_sdnn_ms,
    )
