"""Run recordings through the timer, and say when it would have rung. Each file is one nap."""

import argparse
import json
import os
import time

from napterm.cli import options, output
from napterm.cli.replay.account import account_lines, add_part_options, used_part
from napterm.cli.replay.case import Case, make_case
from napterm.cli.replay.result import decide, describe
from napterm.errors import UsageError
from napterm.model.sleeper import Sleeper
from napterm.recordings.files import read_files
from napterm.wording import plain

_WATCH_SPEED = 60.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [OPTIONS]"
    parser.epilog = "example: napterm replay --together HR.txt ACC.txt --nap 10 --json"
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a recording, an exported nap's folder, or -")
    add("--together", action="store_true", help="the files are the sensors of one nap")
    add_part_options(parser)
    options.add_nap_options(parser)
    add("--channel", metavar="NAME", help="the channel to read, in a file of raw EEG")
    add("--profile", metavar="NAME", help="use this profile, not a default adult")
    add("--save", action="store_true", help="keep the nap in the history")
    add("--tui", action="store_true", help="watch it in the dashboard")
    add("--speed", type=options.speed, metavar="N", help="with --tui: times faster (default: 60)")
    output.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    groups = [args.files] if args.together else [[path] for path in args.files]
    if args.speed and not args.tui:
        raise UsageError("--speed goes with --tui. Without it, replay runs as fast as it can.")
    if args.tui and (len(groups) > 1 or args.json or "-" in args.files):
        raise UsageError("--tui shows one nap from files: name one, or add --together; no --json.")
    if args.files.count("-") > 1:
        raise UsageError("Standard input can be read only once. Give - one time.")
    sleeper = _stored_sleeper(args.profile) if args.profile or args.save else None
    return max(_replay(group, args, sleeper) for group in groups)


def _replay(group: list[str], args: argparse.Namespace, sleeper: Sleeper | None) -> int:
    """One nap's exit code. It goes on without a bad file, unless it is to be watched or kept."""
    files = read_files(group, args.channel, args.start, args.end)
    output.complain(*files.problems)
    if not files.recording:  # they may say why a part holds nothing
        output.warn(*files.whole.warnings)
    if not files.recording or (files.problems and (args.save or args.tui)):
        return 1
    case = make_case(files, files.recording, options.choices_of(args), sleeper)
    code = _watch(case, args.speed or _WATCH_SPEED) if args.tui else 0
    if args.save or not args.tui:
        _print_result(case, args)
    else:
        output.warn(*case.recording.warnings)
        output.say(*account_lines(files, used_part(files)))
    return code or int(bool(files.problems))


def _print_result(case: Case, args: argparse.Namespace) -> None:
    outcome, result = decide(case)
    if args.save:
        from napterm.cli.replay.save import save

        result["id"] = save(case, outcome)
    output.warn(*result["warnings"][len(case.files.problems) :])
    about = account_lines(case.files, used_part(case.files, outcome.alarm_s))
    print(json.dumps(result) if args.json else describe(result, about), flush=True)


def _stored_sleeper(profile: str | None) -> Sleeper:
    from napterm.history.ratings import sleeper_for
    from napterm.store.store import Store

    with Store.open() as store:
        return sleeper_for(store, profile, time.time())


def _watch(case: Case, speed: float) -> int:
    from napterm.cli.throwaway import watch
    from napterm.control.script import Script

    name = plain(os.path.basename(case.files.name.rstrip("/")))
    blocks = tuple(case.recording.blocks)
    return watch(Script(speed, case.plan, case.sleeper, name, blocks, case.awake_s))
