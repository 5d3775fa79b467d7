"""What a replay decided, as the keys of its JSON and in words."""

from typing import Any

from napterm.cli.replay.account import account, in_days, used_part
from napterm.cli.replay.case import Case
from napterm.model.naps import AlarmReason, Outcome
from napterm.model.numbers import rounded
from napterm.model.samples import Motion, first_s, size
from napterm.nap.nap import replay
from napterm.recordings.part import too_sparse
from napterm.recordings.wall_clock import WallClock
from napterm.wording import and_more, chance, duration, plain

Result = dict[str, Any]
_REASONS = {
    AlarmReason.TIMER: "the nap's length had been counted",
    AlarmReason.DEEP_SLEEP: "deep sleep was near",
    AlarmReason.LIGHT_SLEEP: "sleep was light within the wake window",
    AlarmReason.LIMIT: "the limit was reached",
}
_ONE_SLEEP_S = 12 * 3600
_MOST_POSTURES = 60
_Q_PER_MARK = 50
_UNNAMED = "unknown"


def decide(case: Case) -> tuple[Outcome, Result]:
    nap = replay(case.plan, case.sleeper, case.recording.blocks, case.awake_s)
    outcome, recording, files = nap.outcome, case.recording, case.files
    warnings = [*files.problems, *recording.warnings, *outcome.warnings]
    used = used_part(files, outcome.alarm_s)
    if (files.part or recording.duration_s > _ONE_SLEEP_S) and (
        few := too_sparse(files.whole, used)
    ):
        warnings.append(f"{plain(files.name)}: {few}")
    elif (problem := nap.watch.lasting_problem) and not case.plan.plain_timer:
        warnings.append(f"{plain(files.name)}: {problem}")
    warnings += _too_late(case, used.from_s, outcome.alarm_s or 0.0)
    return outcome, {
        "file": files.name,
        "files": files.paths,
        "detector": case.plan.detector,
        "duration_s": rounded(recording.duration_s),
        "detected_s": rounded(outcome.detected_s),
        "onset_s": rounded(outcome.onset_s),
        "onset_range_s": outcome.onset_range_s and list(map(rounded, outcome.onset_range_s)),
        "slept_s": rounded(outcome.slept_s),
        "guessed": outcome.guessed,
        "confidence": rounded(outcome.confidence),
        "alarm_s": rounded(outcome.alarm_s),
        "alarm_reason": outcome.alarm_reason,
        "check_ins_s": [check_in.time_s for check_in in outcome.check_ins],
        "evidence": outcome.evidence,
        "postures": _postures(case),
        "samples": recording.counts,
        "warnings": warnings,
        **account(files, used),
    }


def _too_late(case: Case, from_s: float, alarm_s: float) -> list[str]:
    """A warning, if one of several files played no part since it begins after the alarm."""
    starts_s: dict[str, float] = {}
    for block in sorted(filter(size, case.recording.blocks), key=first_s):
        starts_s.setdefault(block.source, first_s(block))
    late = next((source for source, at_s in starts_s.items() if at_s > alarm_s), None)
    if late is None or len(case.files.paths) < 2 or case.recording.nap:
        return []
    name, clock = plain(case.files.file_of(late)[0]), WallClock(case.files.whole)
    begins = clock.show(from_s + starts_s[late])
    return [f"{name}: it begins after the alarm, at {begins}. To use it, give --from."]


def describe(result: Result, about_files: list[str]) -> str:
    lines = [*about_files, *_sleep_lines(result)]
    if (end_s := result["duration_s"]) + 60 < result["alarm_s"]:
        lines.append(f"the recording ends at {duration(end_s)}, and counts as a lost sensor after")
    if result["slept_s"]:
        guess = ", a guess: there was no usable signal at the end" * result["guessed"]
        lines.append(f"counted {duration(result['slept_s'])} of sleep{guess}")
    if asked := result["check_ins_s"]:
        lines.append(f"asked at {', '.join(map(duration, asked))}")
    lines.append(f"alarm at {duration(result['alarm_s'])}: {_REASONS[result['alarm_reason']]}")
    lines += _posture_lines(result["postures"])
    if "id" in result:
        lines.append(f"saved as nap {result['id']}")
    others = len(result["files"]) - 1 if result["file"] in result["files"] else 0
    name = plain(result["file"]) + and_more(others)
    length = in_days(end_s) or duration(end_s)
    return "\n  ".join([f"{name} ({length}, {result['detector']})", *lines])


def _postures(case: Case) -> list[Result]:
    """Over the whole recording, from the accelerometer that gave the most samples."""
    motions = [block for block in case.recording.blocks if isinstance(block, Motion)]
    if not motions:
        return []
    from napterm.signals.quality import stretches

    motion = max(motions, key=size)
    axes = case.sleeper.axes.get(motion.source)
    named = axes or case.files.file_of(motion.source)[1].on_trunk
    return [
        {
            "start_s": rounded(stretch.start_s),
            "end_s": rounded(stretch.end_s),
            "posture": stretch.posture if named else _UNNAMED,
            "q": rounded(stretch.q),
        }
        for stretch in stretches(motion, axes)
    ]


def _sleep_lines(result: Result) -> list[str]:
    if result["onset_s"] is None:
        if result["detected_s"] is None:
            return ["never sure of sleep" if result["slept_s"] else "no sleep found"]
        return [f"sleep was noticed at {duration(result['detected_s'])}, and later withdrawn"]
    asleep = f"asleep at {duration(result['onset_s'])}"
    noticed = f"noticed at {duration(result['detected_s'])}"
    if within := result["onset_range_s"]:
        asleep += f" (probably {duration(within[0])} to {duration(within[1])})"
    if result["detector"] == "fusion":  # the others' confidence is a score, and no probability
        noticed += f", {chance(result['confidence'])} sure"
    return [asleep, noticed]


def _posture_lines(postures: list[Result]) -> list[str]:
    if not postures:
        return []
    lines = [
        "postures, which a sensor on the head or wrist cannot name:"
        if postures[0]["posture"] == _UNNAMED
        else "postures, named as for a sensor face up on the abdomen unless it was calibrated:",
        f"{'from':>8} {'to':>8}  {'posture':8} {'Q':>4}  (higher is calmer)",
    ]
    lines += [
        f"{duration(row['start_s']):>8} {duration(row['end_s']):>8}  {row['posture']:8} "
        f"{row['q']:4.0f}  {'#' * round(row['q'] / _Q_PER_MARK)}".rstrip()
        for row in postures[:_MOST_POSTURES]
    ]
    if (more := len(postures) - _MOST_POSTURES) > 0:
        lines.append(f"and {more} more, which --json lists")
    return lines
