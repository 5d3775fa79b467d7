"""All that a report says about one nap or one recording."""

import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from napterm.detection.base import STEP_S
from napterm.history import series
from napterm.history.finish import measure_postures
from napterm.history.series import Cloud, Grid, Values
from napterm.history.spectra import Spectra, spectra_of
from napterm.history.summary import slept_s, watched_s
from napterm.model.devices import Axes
from napterm.model.estimate import EPOCH_S, Depth
from napterm.model.naps import AlarmReason, NapRecord, Plan
from napterm.model.numbers import DAY_S
from napterm.model.samples import Block, last_s, merged, split
from napterm.model.sleeper import DETECTORS, Sleeper
from napterm.model.story import Story
from napterm.nap.nap import replay
from napterm.nap.watch import Watch
from napterm.recordings.recording import Recording
from napterm.signals.motion import main_motion
from napterm.store.store import PostureRow, Store
from napterm.wording import minutes

# A detector words its problem for a nap that is under way. Afterwards only the cause is of use.
_LIVE_ADVICE = re.compile(r"(, and none|\. |\.$).*")
_DETECT_FOR_S = 3 * 3600.0  # of a recording, which may last for weeks


@dataclass(frozen=True)
class Opinion:
    """What one detector makes of the samples.

    If they end before its alarm, `alarm_s` is None and `due_s` is where its countdown stood.
    """

    detector: str
    detected_s: float | None
    onset_s: float | None
    confidence: float
    alarm_s: float | None
    alarm_reason: AlarmReason | None
    due_s: float | None = None
    problem: str | None = None
    slept_s: float | None = None
    guessed: bool = False


@dataclass(frozen=True)
class Timeline:
    """One value for each `step_s`, None in a gap. A series with no sensor behind it is empty."""

    step_s: float
    heart_bpm: Values
    motion_g: Values
    bands: dict[str, Values]
    bands_from: str | None
    depth: tuple[Depth | None, ...]
    sleep_probability: Values = ()


@dataclass(frozen=True)
class Report:
    """`nap` is None for a plain recording. `detectors` begins with the one that was in charge.

    `time_of_day_s` is what the clock showed at the start, if that is known.
    """

    nap: NapRecord | None
    files: tuple[str, ...]
    time_of_day_s: float | None
    duration_s: float
    timeline: Timeline
    story: Story
    spectra: Spectra
    lorenz: tuple[Cloud, ...]
    lorenz_from: str | None
    postures: tuple[PostureRow, ...]
    detectors: tuple[Opinion, ...]
    notes: tuple[str, ...]


def report_nap(store: Store, nap: NapRecord) -> Report:
    notes = []
    if expired := store.eeg_expired(nap.uid):
        notes.append(
            "The raw EEG has expired, so the depth and the other detectors rest on the samples "
            "that remain."
        )
    report = _of_nap(nap, store.samples(nap.uid), store.postures(nap.uid), notes)
    if expired and not report.spectra.spectrogram:
        report.spectra.left_out["spectrogram"] = "the raw EEG has expired"
    return report


def report_recording(recording: Recording, files: Sequence[str], axes: Axes | None) -> Report:
    """The whole of it, however long. `axes` says how its accelerometer was worn."""
    if recording.nap:
        return replace(_of_nap(recording.nap, recording.blocks, [], []), files=tuple(files))
    blocks, span_s = merged(recording.blocks), recording.duration_s
    motion = main_motion(blocks)
    sleeper = Sleeper(axes={motion.source: axes} if motion and axes else {})
    end_s = min(span_s, _DETECT_FOR_S)
    plan = Plan(limit_s=end_s + Plan().limit_s)
    opinions = [_opinion(name, plan, sleeper, blocks, (), end_s) for name in DETECTORS]
    notes = [f"Each detector is run as for a nap of {minutes(plan.nap_s)} by an adult."]
    if end_s < span_s:
        notes.append(f"Detection and depth cover the first {end_s / 3600:.0f} hours.")
    onset_s = next((o.onset_s for o in opinions if o.onset_s is not None), None)
    return Report(
        None,
        tuple(files),
        _time_of_day_s(recording),
        span_s,
        *_over_time(blocks, span_s, onset_s, _fusion(plan, sleeper, blocks, (), end_s)),
        *series.clouds(blocks, onset_s),
        tuple(measure_postures(blocks, sleeper.axes)),
        tuple(opinions),
        (*notes, *_posture_notes(blocks, sleeper)),
    )


def _time_of_day_s(recording: Recording) -> float | None:
    if (at := recording.started_at) is None:
        return recording.time_of_day_s
    return (at + time.localtime(at).tm_gmtoff) % DAY_S


def _of_nap(
    nap: NapRecord, blocks: Sequence[Block], postures: Sequence[PostureRow], notes: list[str]
) -> Report:
    plan, sleeper, outcome = nap.plan, nap.sleeper, nap.outcome
    if (end_s := watched_s(nap)) is None:
        end_s = min(max(map(last_s, merged(blocks)), default=0.0), plan.limit_s)
    blocks = merged(split(block, end_s)[0] for block in blocks)
    opinions = [
        Opinion(
            plan.detector,
            outcome.detected_s,
            outcome.onset_s,
            outcome.confidence,
            outcome.alarm_s,
            outcome.alarm_reason,
            slept_s=slept_s(nap),
            guessed=outcome.guessed,
        )
    ]
    fusion = None
    if blocks:
        others = (name for name in DETECTORS if name != plan.detector)
        opinions += (_opinion(n, plan, sleeper, blocks, outcome.awake_s, end_s) for n in others)
        fusion = _fusion(plan, sleeper, blocks, outcome.awake_s, end_s)
        notes.append(
            f"Nothing is recorded after {'the nap' if outcome.alarm_s is None else 'the alarm'}, "
            "so what another detector would have done later is not known."
        )
    else:
        notes.append("No samples are stored for this nap, so there is nothing to draw or compare.")
    return Report(
        nap,
        (),
        (nap.started_at + nap.utc_offset_s) % DAY_S,
        end_s,
        *_over_time(blocks, end_s, outcome.onset_s, fusion),
        *series.clouds(blocks, outcome.onset_s),
        tuple(postures or measure_postures(blocks, sleeper.axes)),
        tuple(opinions),
        (*notes, *_posture_notes(blocks, sleeper)),
    )


def _opinion(
    name: str,
    plan: Plan,
    sleeper: Sleeper,
    blocks: Sequence[Block],
    awake_s: Sequence[float],
    end_s: float,
) -> Opinion:
    nap = replay(replace(plan, detector=name), sleeper, blocks, awake_s, until_s=end_s)
    outcome = nap.outcome
    found = outcome.onset_s is not None
    problem = next(iter(outcome.warnings), nap.watch.lasting_problem)
    return Opinion(
        name,
        outcome.detected_s,
        outcome.onset_s,
        outcome.confidence,
        outcome.alarm_s,
        outcome.alarm_reason,
        due_s=nap.due()[0] if (found or outcome.guessed) and outcome.alarm_s is None else None,
        problem=None if found or not problem else _LIVE_ADVICE.sub("", problem) + ".",
        slept_s=outcome.slept_s or None,
        guessed=outcome.guessed,
    )


def _fusion(
    plan: Plan, sleeper: Sleeper, blocks: Sequence[Block], awake_s: Sequence[float], end_s: float
) -> Watch:
    """Only `fusion` estimates depth and the chance of sleep. It is run with no alarm to stop it."""
    never_s = end_s + 1
    end_s = min(end_s, max(map(last_s, blocks), default=0.0) + STEP_S)
    plan = replace(
        plan, detector="fusion", smart_wake=False, wake_window_s=0, nap_s=never_s, limit_s=never_s
    )
    return replay(plan, sleeper, blocks, awake_s, until_s=end_s).watch


def _over_time(
    blocks: Sequence[Block], span_s: float, onset_s: float | None, fusion: Watch | None
) -> tuple[Timeline, Story, Spectra]:
    grid = Grid.over(span_s)
    timeline, brain = _timeline(blocks, grid, fusion), series.brain(blocks, grid)
    spectra = spectra_of(blocks, grid, onset_s, list(map(bool, brain)))
    breaths = spectra.breathing.per_min if spectra.breathing else ()
    lanes = timeline.sleep_probability, timeline.heart_bpm, breaths, timeline.motion_g
    return timeline, Story(grid.step_s, *lanes, brain), spectra


def _timeline(blocks: Sequence[Block], grid: Grid, fusion: Watch | None) -> Timeline:
    depths = [(m.time_s, m.depth) for m in fusion.timeline if m.depth] if fusion else []
    chances = np.array(fusion.chances() if fusion and depths else [])
    # Each epoch is placed at its first step, and holds from there.
    epochs_s = np.arange(len(chances)) * EPOCH_S + STEP_S
    steps = grid.index(np.array([time_s for time_s, _ in depths])).tolist()
    by_step = dict(zip(steps, (depth for _, depth in depths), strict=True))
    return Timeline(
        grid.step_s,
        series.heart_bpm(blocks, grid),
        series.motion_g(blocks, grid),
        *series.bands(blocks, grid),
        tuple(map(by_step.get, range(grid.steps))) if depths else (),
        series.means(epochs_s, chances, grid),
    )


def _posture_notes(blocks: Sequence[Block], sleeper: Sleeper) -> list[str]:
    motion = main_motion(blocks)
    if motion and not motion.gravity:
        return ["The acceleration has no gravity in it, so it shows movement but no posture."]
    if motion is None or motion.source in sleeper.axes:
        return []
    return [
        "The accelerometer was not calibrated, so the postures' names assume that it lay face up "
        "on the abdomen, with its y axis towards the head."
    ]
