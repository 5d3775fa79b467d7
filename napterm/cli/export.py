"""Write a nap, its EEG, the history or a backup of everything to files."""

import argparse
import sys
import time
from pathlib import Path

from napterm.cli import console, output
from napterm.errors import UsageError
from napterm.history import export
from napterm.store.store import Store
from napterm.wording import counted

_KINDS = ("nap", "eeg", "history", "backup")
_FORMS = """what to write:
  nap [ID]   a folder of files that replay to the same decisions (the default)
  eeg [ID]   the nap's raw EEG as EDF+
  history    one row a nap, as CSV or JSON; to standard output without -o
  backup     everything, as one file that `napterm import` restores

With no ID, it is the latest nap.
example: napterm export history -o naps.csv"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [nap [ID] | eeg [ID] | history | backup] [OPTIONS]"
    parser.description = output.folded(parser.description or "")
    forms = (output.folded(line, 13 * line.startswith(" ")) for line in _FORMS.splitlines())
    parser.epilog, parser.formatter_class = "\n".join(forms), argparse.RawDescriptionHelpFormatter
    console.allow_any_order(parser)
    add = parser.add_argument
    add("words", nargs="*", help=argparse.SUPPRESS)
    add("-o", "--output", metavar="PATH", help="where (default: a new name in this folder)")
    add("--force", action="store_true", help="replace a file that is there")
    add("--profile", metavar="NAME", help="this profile's latest nap or history")
    add("--all-profiles", action="store_true", help="everyone's history")
    add("--json", action="store_true", help="print JSON; also picks JSON for the history")


def run(args: argparse.Namespace) -> int:
    kind, nap_id = _parse(args)
    with console.opened_store() as store:
        if kind == "history":
            return _history(store, args)
        if kind == "backup":
            target = _target(args, time.strftime("napterm-backup-%Y%m%d-%H%M%S.db"))
            export.write_backup(store, target, replace=args.force)
            naps = counted(sum(store.nap_counts().values()), "nap")
            message = f"Backed up {naps} to {target}. `napterm import` restores it."
            return output.tell(args.json, message, files=[str(target)])
        nap = store.nap(nap_id) if nap_id else store.latest_nap(args.profile)
        if kind == "eeg":
            target = _target(args, f"nap-{nap.number}.edf")
            output.warn(*export.write_eeg(store, nap, target, replace=args.force))
            message = f"Wrote the EEG of nap {nap.number} to {target}."
            return output.tell(args.json, message, id=nap.number, files=[str(target)])
        folder = Path(args.output or f"nap-{nap.number}")
        files, warnings = export.write_nap_folder(store, nap, folder)
        output.warn(*warnings)
        message = f"Wrote nap {nap.number} to {folder}: {', '.join(file.name for file in files)}."
        return output.tell(args.json, message, id=nap.number, files=list(map(str, files)))


def _parse(args: argparse.Namespace) -> tuple[str, str | None]:
    kind, *rest = args.words if args.words and args.words[0] in _KINDS else ["nap", *args.words]
    if len(rest) > (kind in ("nap", "eeg")) or (rest and not rest[0].isdecimal()):
        raise UsageError(
            f"{rest[-1]!r} is not expected. Export `nap [ID]`, `eeg [ID]`, `history` or `backup`, "
            "and say where with -o."
        )
    if args.profile and (rest or kind == "backup" or args.all_profiles):
        raise UsageError("--profile picks a latest nap or a history, so leave it out here.")
    if args.all_profiles and kind in ("nap", "eeg"):
        raise UsageError("--all-profiles goes with `napterm export history`.")
    if args.output == "-" and kind != "history":
        raise UsageError("Only the history can go to standard output. Give -o a name.")
    if args.force and kind == "nap":
        raise UsageError("A nap needs a new or empty folder, so --force does not apply.")
    return kind, rest[0] if rest else None


def _target(args: argparse.Namespace, name: str) -> Path:
    """A folder, even one that is only written as such, gets the file inside it."""
    path = Path(args.output or ".")
    return path / name if path.is_dir() or args.output.endswith("/") else path


def _history(store: Store, args: argparse.Namespace) -> int:
    naps = store.all_naps() if args.all_profiles else store.naps(args.profile)
    suffix = Path(args.output or "").suffix.lower()
    as_json = suffix == ".json" or (args.json and suffix != ".csv")
    text = export.history_json(naps) if as_json else export.history_csv(naps)
    if args.output in (None, "-"):
        sys.stdout.buffer.write(text.encode())
        return 0
    target = _target(args, "naps.json" if as_json else "naps.csv")
    with export.new_file(target, replace=args.force) as path:
        path.write_bytes(text.encode())
    message = f"Wrote {counted(len(naps), 'nap')} to {target}."
    return output.tell(args.json, message, files=[str(target)])
