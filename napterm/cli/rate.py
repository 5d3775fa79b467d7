"""Rate how well the latest nap's sleep was detected. Rating a nap again corrects the rating."""

import argparse
import time
from dataclasses import replace

import msgspec

from napterm.cli import options, output, remote
from napterm.control import blocking_client
from napterm.control.requests import Rate
from napterm.errors import NaptermError, UsageError
from napterm.history.ratings import rate_nap
from napterm.model.naps import Rating, Verdict
from napterm.store.store import Store
from napterm.wording import encodable

_WORDS = ("accurate", "too-early", "missed", "skip", "undo")
_MEANINGS = (
    "accurate; too-early (you were still awake); missed (you slept sooner, or unnoticed); "
    "skip; undo; or 1 to 5, the same as --refreshed"
)
_SCORES = ("1", "2", "3", "4", "5")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [VERDICT | 1-5] [OPTIONS]"
    parser.epilog = "example: napterm rate too-early --asleep-after 12 --refreshed 4"
    add = parser.add_argument
    words = (*_WORDS, *_SCORES)
    add("verdict", nargs="?", choices=words, type=_spelling, metavar="VERDICT", help=_MEANINGS)
    add("--id", metavar="ID", help="an earlier nap, by its number in `napterm history`")
    add("--asleep-after", type=options.minutes_or_zero, metavar="MIN", help="until you fell asleep")
    add("--refreshed", type=int, choices=range(1, 6), metavar="1-5", help="5 is best")
    add("--note", metavar="TEXT", help="anything you want to remember")
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.verdict in _SCORES:
        if args.refreshed not in (None, int(args.verdict)):
            raise UsageError("How refreshed you feel is given twice. Leave one out.")
        args.verdict, args.refreshed = None, int(args.verdict)
    onset_s = None if args.asleep_after is None else args.asleep_after * 60
    note = args.note and encodable(args.note)
    given = {"onset_s": onset_s, "refreshed": args.refreshed, "note": note}
    changes = {key: value for key, value in given.items() if value is not None}
    if args.verdict in ("skip", "undo") and changes:
        raise UsageError(f"`{args.verdict}` takes no other part of a rating. Leave one out.")
    if not args.verdict and not changes:
        raise UsageError(
            f"Say how you feel, 1 to 5, or how the detection went: {', '.join(_WORDS)}."
        )
    if args.verdict and args.verdict not in ("skip", "undo"):
        changes["verdict"] = Verdict(args.verdict.replace("-", "_"))
    status = {"phase": "idle"} if args.id else remote.fetch_status()
    phase = "rating" if status.get("up_check_in_s") is not None and changes else status["phase"]
    if phase not in ("idle", "rating"):
        raise NaptermError(
            "A nap is still running. End it with `napterm up`, or rate an earlier one with --id."
        )
    if phase == "rating":  # the engine may still be waiting to store this nap
        request = Rate(replace(Rating(), **changes) if changes else None)
        message = blocking_client.call(blocking_client.connect(), msgspec.to_builtins(request))[
            "message"
        ]
    elif args.verdict == "skip":
        message = "Rating skipped."
    else:
        with Store.open() as store:
            record = store.nap(args.id) if args.id else store.latest_nap()
            rating = replace(record.rating or Rating(), **changes) if changes else None
            message = rate_nap(store, record.uid, rating, time.time())
    return output.tell(args.json, message)


def _spelling(word: str) -> str:
    if word.isdecimal() and word not in _SCORES:
        raise argparse.ArgumentTypeError(
            f"how refreshed you feel runs from 1 to 5. For nap {word}, use --id {word}"
        )
    word = word.lower().replace("_", "-").replace(" ", "-")
    return "too-early" if word == "early" else word
