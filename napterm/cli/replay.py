"""Run recordings through the timer, and say when it would have rung. Each file is one nap."""

import argparse
import json
import os
import sys
import time
from dataclasses import dataclass, replace
from typing import Any

from napterm.cli import options, remote
from napterm.errors import NaptermError, UsageError
from napterm.model.naps import AlarmReason, Choices, Ending, NapRecord, Outcome, Plan, make_plan
from napterm.model.sleeper import Sleeper
from napterm.model.text import duration, plain
from napterm.nap.nap import replay
from napterm.recordings.read import Recording, read_recording, together

_WATCH_SPEED = 60.0
_REASONS = {
    AlarmReason.TIMER: "the nap's length had been slept",
    AlarmReason.DEEP_SLEEP: "deep sleep was near",
    AlarmReason.LIMIT: "the limit was reached",
}


@dataclass(frozen=True)
class _Case:
    name: str
    paths: list[str]
    recording: Recording
    plan: Plan
    sleeper: Sleeper

    @property
    def awake_s(self) -> tuple[float, ...]:
        return self.recording.nap.outcome.awake_s if self.recording.nap else ()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: napterm replay --together HR.txt ACC.txt --nap 10 --json"
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="a recording, an exported nap's folder, or -")
    add("--together", action="store_true", help="the files are the sensors of one nap")
    options.add_nap_options(parser)
    add("--channel", metavar="NAME", help="the EEG channel of an EDF or BDF file")
    add("--profile", metavar="NAME", help="use this profile, not a default adult")
    add("--save", action="store_true", help="keep the nap in the history")
    add("--tui", action="store_true", help="watch it in the dashboard")
    add("--speed", type=options.speed, metavar="N", help="with --tui: times faster (default: 60)")
    remote.add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    groups = [args.files] if args.together else [[path] for path in args.files]
    if args.speed and not args.tui:
        raise UsageError("--speed goes with --tui. Without it, replay runs as fast as it can.")
    if args.tui and (len(groups) > 1 or args.json or "-" in args.files):
        raise UsageError("--tui shows one nap from files: name one, or add --together; no --json.")
    sleeper = _stored_sleeper(args.profile) if args.profile or args.save else None
    failed = False
    for group in groups:
        try:
            case = _read(group, args, sleeper)
        except UsageError:
            raise
        except NaptermError as error:
            print(f"napterm: {error}", file=sys.stderr)
            failed = True
            continue
        if args.tui:
            _watch(case, args.speed or _WATCH_SPEED)
        if args.save or not args.tui:
            _decide(case, args)
    return int(failed)


def _stored_sleeper(profile: str | None) -> Sleeper:
    from napterm.history.ratings import sleeper_for
    from napterm.store.store import Store

    with Store.open() as store:
        return sleeper_for(store, profile, time.time())


def _read(group: list[str], args: argparse.Namespace, sleeper: Sleeper | None) -> _Case:
    paths = [path for given in group for path in _files_in(given)]
    parts = [read_recording(path, args.channel) for path in paths]
    recording = parts[0] if len(parts) == 1 else together(parts)
    exported = recording.nap
    sleeper = sleeper or (exported.sleeper if exported else Sleeper())
    choices = options.choices_of(args)
    if exported:
        choices = _over(choices, exported.plan)
    plan = make_plan(choices, sleeper.profile)
    return _Case(group[0], paths, recording, plan, sleeper)


def _files_in(path: str) -> list[str]:
    if path == "-" or not os.path.isdir(path):
        return [path]
    if not os.path.exists(os.path.join(path, "nap.json")):
        raise NaptermError(f"{plain(path)} is a folder, and no exported nap. Name the files in it.")
    return [os.path.join(path, name) for name in sorted(os.listdir(path)) if name[0] != "."]


def _over(flags: Choices, plan: Plan) -> Choices:
    """An exported nap keeps its own settings, except where a flag says otherwise."""
    return Choices(
        nap_min=flags.nap_min or plan.nap_s / 60,
        limit_min=flags.limit_min or (None if flags.nap_min else plan.limit_s / 60),
        detector=flags.detector or plan.detector,
        smart_wake=plan.smart_wake if flags.smart_wake is None else flags.smart_wake,
        wake_rule=flags.wake_rule or plan.wake_rule,
        tap_mode=plan.tap_mode and flags.detector in (None, plan.detector),
    )


def _watch(case: _Case, speed: float) -> None:
    from napterm.cli.throwaway import watch
    from napterm.engine.script import Script

    name, blocks = plain(os.path.basename(case.name.rstrip("/"))), tuple(case.recording.blocks)
    watch(Script(speed, case.plan, case.sleeper, name, blocks, case.awake_s))


def _decide(case: _Case, args: argparse.Namespace) -> None:
    nap = replay(case.plan, case.sleeper, case.recording.blocks, case.awake_s)
    outcome, recording = nap.outcome, case.recording
    warnings = [*recording.warnings, *outcome.warnings]
    if problem := nap.watch.lasting_problem:
        warnings.append(f"{plain(case.name)}: {problem}")
    result: dict[str, Any] = {
        "file": case.name,
        "files": case.paths,
        "detector": case.plan.detector,
        "duration_s": _rounded(recording.duration_s),
        "detected_s": _rounded(outcome.detected_s),
        "onset_s": _rounded(outcome.onset_s),
        "onset_range_s": outcome.onset_range_s and list(map(_rounded, outcome.onset_range_s)),
        "confidence": _rounded(outcome.confidence),
        "alarm_s": _rounded(outcome.alarm_s),
        "alarm_reason": outcome.alarm_reason,
        "evidence": outcome.evidence,
        "samples": recording.counts,
        "warnings": warnings,
    }
    if args.save:
        result["id"] = _save(case, outcome)
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(json.dumps(result) if args.json else _describe(result, outcome), flush=True)


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(float(value), 3)


def _describe(result: dict[str, Any], outcome: Outcome) -> str:
    lines = [f"{plain(result['file'])} ({duration(result['duration_s'])}, {result['detector']})"]
    if outcome.onset_s is None:
        lines.append("  no sleep found")
    else:
        within = "".join(
            f" (probably {duration(low)} to {duration(high)})"
            for low, high in filter(None, [outcome.onset_range_s])
        )
        lines.append(f"  asleep at {duration(outcome.onset_s)}{within}")
        lines.append(
            f"  noticed at {duration(result['detected_s'])}, {outcome.confidence:.0%} sure"
        )
    lines.append(f"  alarm at {duration(result['alarm_s'])}: {_REASONS[result['alarm_reason']]}")
    if result["duration_s"] + 60 < result["alarm_s"]:
        lines.append("  the recording ends before that, and counts as a lost sensor from there")
    if "id" in result:
        lines.append(f"  saved as nap {result['id']}")
    return "\n".join(lines)


def _save(case: _Case, outcome: Outcome) -> int:
    import uuid

    from napterm.history.finish import finish_nap
    from napterm.model import samples
    from napterm.store.store import Store

    alarm_s = outcome.alarm_s or 0.0
    started_at = case.recording.started_at or time.time() - alarm_s
    record = NapRecord(
        uid=uuid.uuid4().hex,
        started_at=started_at,
        utc_offset_s=time.localtime(started_at).tm_gmtoff,
        plan=case.plan,
        sleeper=case.sleeper,
        outcome=replace(outcome, ended_s=alarm_s, ending=Ending.DISMISSED),
        devices=tuple(dict.fromkeys(block.source for block in case.recording.blocks)),
        simulated=bool(case.recording.nap and case.recording.nap.simulated),
    )
    blocks, _ = samples.take(filter(samples.size, case.recording.blocks), alarm_s)
    with Store.open() as store, store.transaction():
        store.add_samples(record.uid, blocks)
        return finish_nap(store, record)
