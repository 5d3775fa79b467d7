"""List past naps, show their statistics and trends, or delete some."""

import argparse
import gc
import sys
from contextlib import suppress

from napterm.cli import console, output
from napterm.errors import UsageError
from napterm.history.summary import local_time, summarise
from napterm.model.naps import NapRecord
from napterm.store.store import Store, StoreError
from napterm.tui.drawing.history.naps import NAP_COLUMNS, nap_cells
from napterm.tui.drawing.table import table
from napterm.wording import counted

_SCREENFUL = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [list | stats | delete ID...] [OPTIONS]"
    parser.epilog = "example: napterm history stats --last 30"
    console.allow_any_order(parser)
    add = parser.add_argument
    add("action", nargs="?", choices=("list", "stats", "delete"), default="list")
    add("ids", nargs="*", default=[], metavar="ID", help="with delete: naps, by their numbers")
    add("--profile", metavar="NAME", help="this profile's naps (default: the current one's)")
    add("--all-profiles", action="store_true", help="list everyone's naps")
    add("--last", type=_count, metavar="N", help="only the latest N naps")
    add("-y", "--yes", action="store_true", help="delete without asking")
    add("--json", action="store_true", help="print JSON, one line a nap")


def run(args: argparse.Namespace) -> int:
    _check(args)
    gc.disable()  # it would spend a quarter of the time searching a long history for cycles
    try:
        return _act(args)
    finally:
        gc.enable()


def _act(args: argparse.Namespace) -> int:
    with console.opened_store() as store:
        if args.action == "delete":
            return _delete(store, args)
        for_eyes = args.action == "list" and not args.json and sys.stdout.isatty()
        last = args.last or (_SCREENFUL if for_eyes else None)
        naps = (
            store.all_naps(last=last) if args.all_profiles else store.naps(args.profile, last=last)
        )
        if args.action == "stats":
            _statistics(store.profile(args.profile).name, naps, args.json)
        elif args.json:
            output.show_json(map(summarise, naps))
        else:
            _list(store, naps, args)
    return 0


def _check(args: argparse.Namespace) -> None:
    if (args.action == "delete") != bool(args.ids):
        raise UsageError(
            "`napterm history delete ID` deletes a nap, and `napterm report ID` shows one."
        )
    if args.action == "delete" and (args.profile or args.all_profiles or args.last):
        raise UsageError("`delete` takes naps by their numbers alone. Leave the rest out.")
    if args.all_profiles and (args.profile or args.action == "stats"):
        raise UsageError("--all-profiles goes with neither --profile nor stats. Leave it out.")


def _list(store: Store, naps: list[NapRecord], args: argparse.Namespace) -> None:
    counts, name = store.nap_counts(), store.profile(args.profile).name
    total = sum(counts.values()) if args.all_profiles else counts[name]
    if naps:
        rows = [nap_cells(nap, with_profile=args.all_profiles) for nap in naps]
        console.show(table(NAP_COLUMNS, rows, console.page_width()))
    elif any(counts.values()):
        output.hint(f"Profile {name!r} has no naps yet. --all-profiles lists the others'.")
    else:
        output.hint("No naps yet. `napterm` or `napterm start` begins one.")
    if len(naps) == _SCREENFUL < total and not args.last:
        output.hint(f"The latest {len(naps)} of {total:,}. --last N shows more.")


def _statistics(profile: str, naps: list[NapRecord], as_json: bool) -> None:
    from napterm.history.statistics import statistics_of
    from napterm.tui.drawing.history.statistics import statistics_page

    figures = statistics_of(naps)
    if as_json:
        output.show_json([{"profile": profile, **vars(figures)}])
    else:
        console.show(statistics_page(figures, profile, console.page_width()))


def _delete(store: Store, args: argparse.Namespace) -> int:
    numbers = store.finished_numbers(args.ids)
    what = f"nap {numbers[0]}" if len(numbers) == 1 else f"{len(numbers):,} naps"
    if len(numbers) == 1:
        with suppress(StoreError):  # one that cannot be read can still be deleted
            nap = store.nap(numbers[0])
            what += f" ({nap.sleeper.profile.name}, {local_time(nap):%d %b %Y %H:%M})"
    console.confirm(f"Delete {what} for good?", agreed=args.yes)
    store.delete_naps(numbers)
    return output.tell(args.json, f"Deleted {counted(len(numbers), 'nap')}.", ids=numbers)


def _count(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError(f"give a whole number above 0, not {text!r}")
