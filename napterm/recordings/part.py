"""Cuts the part between --from and --to out of a recording."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta

import numpy as np

from napterm.model import samples
from napterm.model.numbers import DAY_S
from napterm.model.samples import Block, Contact, Floats
from napterm.recordings import plausible
from napterm.recordings.bounds import Bound
from napterm.recordings.recording import Recording, Unreadable, count_samples, end_s
from napterm.recordings.wall_clock import WallClock
from napterm.wording import minutes

_SOON_S = 3600.0  # with no --to, the samples must begin within this of --from
_LONGEST_OVERNIGHT_S = 16 * 3600.0
_SPARSE_S = 120.0
_MOST_DAYS_NAMED = 5
_MARGIN_S = 1e-5


@dataclass(frozen=True)
class Part:
    """Seconds from the start of the whole recording. `zone` is the one that the user named."""

    from_s: float
    to_s: float
    zone: str | None = None


def on_day(recording: Recording, day: date, name: str) -> Recording:
    """A file whose date can be read two ways gets the one nearer to a day that the user named."""
    if not (starts := recording.reading.possible_starts):
        return recording
    started_at = min(starts, key=lambda at: abs(date.fromtimestamp(at) - day))
    dated = replace(recording, started_at=started_at, time_of_day_s=None)
    taken = WallClock(dated).moment(0).date()
    warning = f"{name}: its date can be read day first or month first. Took it for {taken}."
    return replace(dated, warnings=[*recording.warnings, warning])


def find_part(whole: Recording, start: Bound | None, end: Bound | None) -> Part:
    clock, time_s = WallClock(whole), _times(whole)
    for flag, bound in (("--from", start), ("--to", end)):
        _check_clock(flag, bound, clock)
    starts_s = _moments(start, clock) if start else [0.0]
    if end and end.after_s is not None:  # or each day before the file would end there too
        starts_s = [at_s for at_s in starts_s if at_s > -DAY_S / 2 or len(starts_s) == 1]
    tried = [(from_s, _end_after(from_s, end, clock)) for from_s in starts_s]
    if not (spans := [(a, b) for a, b in tried if b is None or b > a]):
        counting = ", and its minutes count from the file's start" * bool(end and end.after_s)
        raise Unreadable(f"--to must come after --from{counting}. It covers {_covers(clock)}.")
    if start and start.of_day and not start.day and end and end.day:
        spans = spans[-1:]
    found = [(a, b) for a, b in spans if len(_within(time_s, a, a + _SOON_S if b is None else b))]
    if not found:
        raise Unreadable(_nothing_there(spans, time_s, clock))
    if start and len(found) > 1:
        raise Unreadable(_several_days(start, [from_s for from_s, _ in found], clock))
    from_s, to_s = found[0]
    zones = (each.of_day.tzname() for each in (start, end) if each and each.of_day)
    to_s = whole.duration_s if to_s is None else min(to_s, whole.duration_s)
    return Part(max(from_s, 0.0), to_s, next(filter(None, zones), None))


def cut(whole: Recording, part: Part) -> Recording:
    """Timed from the part's start. Refuses a part whose samples are only a summary."""
    inside = (_inside(block, part) for block in whole.blocks)
    blocks = [samples.shifted(block, -part.from_s) for block in inside if samples.size(block)]
    time_s = plausible.sample_times(whole.blocks)
    own_s = _within(time_s, part.from_s, part.to_s)
    step_s = plausible.summary_step_s(blocks)
    if step_s or 0 < len(own_s) < 3:
        clock = WallClock(whole)
        few = "only one reading" if len(own_s) == 1 else "only two readings"
        raise Unreadable(
            f"{clock.span(part.from_s, part.to_s)} holds "
            f"{plausible.a_summary(step_s) if step_s else few}. {_denser(time_s, part, clock)}"
        )
    of_day_s = whole.time_of_day_s
    return replace(
        whole,
        blocks=blocks,
        duration_s=round(end_s(blocks), 6),
        counts=count_samples(blocks),
        started_at=None if whole.started_at is None else whole.started_at + part.from_s,
        time_of_day_s=None if of_day_s is None else (of_day_s + part.from_s) % DAY_S,
    )


def too_sparse(whole: Recording, part: Part) -> str | None:
    """A warning, if the readings in a part of a longer recording are few and far between."""
    time_s = plausible.sample_times(whole.blocks)
    own_s = np.unique(_within(time_s, part.from_s, part.to_s))
    if len(own_s) > 1 and (step_s := float(np.median(np.diff(own_s)))) > _SPARSE_S:
        what = f"readings {minutes(step_s)} apart"
    elif len(own_s) == 1:
        what = "only one reading"
    else:
        return None
    denser = _denser(time_s, part, WallClock(whole))
    return f"the part used has {what}, too few to find sleep in. {denser}"


def _denser(time_s: Floats, part: Part, clock: WallClock) -> str:
    for elsewhere in (time_s[time_s >= part.from_s], time_s):
        if (run_s := plausible.first_run_s(np.unique(elsewhere), _SPARSE_S)) is not None:
            return f"Closer readings begin at {clock.show(run_s)}: try --from and --to there."
    return plausible.SUMMARY_CURE


def _times(whole: Recording) -> Floats:
    """Presses count only where there is nothing else."""
    if len(time_s := plausible.sample_times(whole.blocks)):
        return time_s
    others = (block.time_s for block in whole.blocks if not isinstance(block, samples.Eeg))
    return np.sort(np.concatenate([time_s, *others]))


def _within(time_s: Floats, from_s: float, to_s: float) -> Floats:
    return time_s[time_s.searchsorted(from_s - _MARGIN_S) : time_s.searchsorted(to_s + _MARGIN_S)]


def _inside(block: Block, part: Part) -> Block:
    if isinstance(block, Contact):  # each value holds until the next, so the last one comes along
        first = max(int(block.time_s.searchsorted(part.from_s, side="right")) - 1, 0)
        time_s = np.maximum(block.time_s[first:], part.from_s)
        block = replace(block, time_s=time_s, quality=block.quality[first:])
    else:
        half_s = 0.01 / block.rate_hz if isinstance(block, samples.Eeg) else _MARGIN_S
        block = samples.split(block, part.from_s - half_s)[1]
    return samples.split(block, part.to_s + _MARGIN_S)[0]


def _check_clock(flag: str, bound: Bound | None, clock: WallClock) -> None:
    if not bound or bound.after_s is not None:
        return
    if not clock.known:
        raise Unreadable(
            f"it has no clock times, so give {flag} in minutes from its start, such as 90. "
            f"It lasts {minutes(clock.recording.duration_s)}."
        )
    if not clock.dated and (bound.day or (bound.of_day and bound.of_day.tzinfo)):
        raise Unreadable(
            f"it has no certain date or zone, so give {flag} as a plain time of day. "
            f"It covers {clock.span(0, clock.recording.duration_s)}."
        )


def _moments(bound: Bound, clock: WallClock, near_s: float | None = None) -> list[float]:
    """Each that it may mean, in order: a time of day on every day, or on those around `near_s`."""
    if bound.after_s is not None:
        return [bound.after_s]
    days = [bound.day] if bound.day else []
    if not days:
        first = clock.moment(near_s or 0).date()
        count = 0 if near_s is not None else int(clock.recording.duration_s // DAY_S)
        days = [first + timedelta(days=n) for n in range(-2, count + 4)]
    return [clock.seconds(datetime.combine(day, bound.of_day or time())) for day in days]


def _end_after(from_s: float, end: Bound | None, clock: WallClock) -> float | None:
    if not end:
        return None
    if end.day and not end.of_day:
        end = replace(end, of_day=time.max)
    ends_s = _moments(end, clock, from_s)
    if end.day or not end.of_day:
        return ends_s[0]
    to_s = next(each for each in ends_s if each > from_s)
    # A part may run past midnight, but 14:00 to 13:00 is a slip.
    overnight = clock.moment(from_s).date() != clock.moment(to_s).date()
    return from_s if overnight and to_s - from_s > _LONGEST_OVERNIGHT_S else to_s


def _covers(clock: WallClock) -> str:
    zone = clock.zone(0)
    return clock.span(0, clock.recording.duration_s) + (f" ({zone})" if zone else "")


def _nothing_there(
    spans: list[tuple[float, float | None]], time_s: Floats, clock: WallClock
) -> str:
    what = "within an hour of --from" if spans[0][1] is None else "in that part"
    cause = f"it has no samples {what}. It covers {_covers(clock)}."
    inside = [from_s for from_s, _ in spans if len(time_s) and time_s[0] < from_s < time_s[-1]]
    if len(inside) != 1:
        return cause
    after = int(time_s.searchsorted(inside[0]))
    return f"{cause} There is a gap from {clock.span(time_s[after - 1], time_s[after])}."


def _several_days(start: Bound, starts_s: list[float], clock: WallClock) -> str:
    cause = f"it has samples at {start.text} on {len(starts_s)} days"
    if not clock.dated:
        choices = " or ".join(f"{max(at_s, 0) / 60:.0f}" for at_s in starts_s[:_MOST_DAYS_NAMED])
        return f"{cause}, and no dates. Give --from in minutes from its start: {choices}."
    zone = start.of_day.tzinfo if start.of_day else None
    moments = [clock.moment(at_s) for at_s in starts_s]
    days = [str((each.astimezone(zone) if zone else each).date()) for each in moments]
    named = ", ".join(days) if len(days) <= _MOST_DAYS_NAMED else f"{days[0]} to {days[-1]}"
    return f"{cause}: {named}. Add the date, as in --from '{days[-1]} {start.text}'."
