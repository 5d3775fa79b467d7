"""The review that refits `classic` to a sleeper's recent naps."""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from statistics import fmean, median
from typing import NamedTuple

from napterm.detection.classic_settings import AgeGroup
from napterm.detection.learning.lessons import FEWEST_DAYS, local_day, usual_range
from napterm.model.naps import NapRecord, Verdict
from napterm.model.numbers import DAY_S, clamp
from napterm.model.sleeper import ClassicTuning

_EVERY_S = 14 * DAY_S
_SOONER_S = 7 * DAY_S
_SOONER_NAPS = 3
_RECENT_S = 28 * DAY_S
_RECENT_NAPS = 20
_FEWEST_VERDICTS = 5
_LEAST_ACCURATE_SHARE = 0.8
_CLEAR_SHIFT = 0.05
_ABNORMAL_SHIFT = 0.08
_STILL_MARGIN_POINTS = 10.0
_LARGEST_MOVE_POINTS = 1.0


class _Sleep(NamedTuple):
    """A nap, or a day of naps, and the settings that would have suited it."""

    day: int
    at: float
    bpm: float
    threshold_percent: float
    still_percent: float | None


class Reviewer:
    """Is shown naps in order, and reviews whenever a review is due."""

    def __init__(self, group: AgeGroup, start_at: float) -> None:
        self._group = group
        self._reviewed_at = start_at
        self._new_naps = 0
        self._new_verdicts: deque[tuple[int, Verdict]] = deque(maxlen=_RECENT_NAPS)
        self._sleeps: deque[_Sleep] = deque(maxlen=_RECENT_NAPS)
        self._reviewed_bpm: float | None = None
        self._complaint: Verdict | None = None

    def catch_up(self, tuning: ClassicTuning, now_at: float) -> ClassicTuning:
        """Hold the reviews that the calendar calls for up to `now_at`."""
        while (due_at := self._due_at()) <= now_at:
            tuning = self._review(tuning, due_at)
            if not self._sleeps:  # nothing more to refit from, however long the break
                self._reviewed_at += (now_at - due_at) // _EVERY_S * _EVERY_S
        return tuning

    def after_nap(
        self, tuning: ClassicTuning, nap: NapRecord, verdict: Verdict | None
    ) -> ClassicTuning:
        self._new_naps += 1
        if verdict:
            self._new_verdicts.append((local_day(nap), verdict))
        if verdict in (Verdict.TOO_EARLY, Verdict.MISSED):
            self._complaint = verdict
        # What was taken for sleep too early was partly wake.
        if verdict is not Verdict.TOO_EARLY and (sleep := _sleep_of(nap)):
            self._sleeps.append(sleep)
        if shifted_from_day := self._shift():
            self._complaint = verdict
            while self._sleeps[0].day < shifted_from_day:
                self._sleeps.popleft()
        if shifted_from_day or self._inaccurate() or self._due_at() <= nap.started_at:
            return self._review(tuning, nap.started_at)
        return tuning

    def _due_at(self) -> float:
        return self._reviewed_at + (_SOONER_S if self._new_naps >= _SOONER_NAPS else _EVERY_S)

    def _inaccurate(self) -> bool:
        verdicts = self._new_verdicts
        wrong_days = [day for day, verdict in verdicts if verdict is not Verdict.ACCURATE]
        return (
            len(verdicts) >= _FEWEST_VERDICTS
            and len(set(wrong_days)) > 1
            and (len(verdicts) - len(wrong_days)) / len(verdicts) < _LEAST_ACCURATE_SHARE
        )

    def _shift(self) -> int | None:
        """The first of the last three days, if sleeping heart rate was off the same way on all."""
        if self._reviewed_bpm is None:
            return None
        days = _days(self._sleeps)[-FEWEST_DAYS:]
        shifts = [day.bpm / self._reviewed_bpm - 1 for day in days]
        if len(days) < FEWEST_DAYS:
            return None
        return days[0].day if min(shifts) > _CLEAR_SHIFT or max(shifts) < -_CLEAR_SHIFT else None

    def _review(self, tuning: ClassicTuning, at: float) -> ClassicTuning:
        self._reviewed_at, self._new_naps = at, 0
        self._new_verdicts.clear()
        while self._sleeps and abs(at - self._sleeps[0].at) > _RECENT_S:
            self._sleeps.popleft()
        days = _usual(_days(self._sleeps))
        if len(days) < FEWEST_DAYS:
            return tuning
        self._reviewed_bpm = median(day.bpm for day in days)
        fit = median(day.threshold_percent for day in days) - self._group.threshold_percent.default
        tuning = replace(tuning, threshold_points=self._toward(tuning.threshold_points, fit, 1))
        stills = [day.still_percent for day in days if day.still_percent is not None]
        if len(stills) >= FEWEST_DAYS:
            fit = median(stills) - self._group.still_percent.default
            tuning = replace(tuning, still_points=self._toward(tuning.still_points, fit, -1))
        return self._group.bounded(tuning)

    def _toward(self, points: float, fit: float, sooner: int) -> float:
        """Move toward the fit, but never against the last complaint since sleep shifted.

        `sooner` is the sign of a move that makes sleep easier to find.
        """
        move = clamp(fit - points, -_LARGEST_MOVE_POINTS, _LARGEST_MOVE_POINTS)
        opposed = Verdict.TOO_EARLY if move * sooner > 0 else Verdict.MISSED
        return points if self._complaint is opposed else points + move


def _sleep_of(nap: NapRecord) -> _Sleep | None:
    """The threshold that suits a nap lies midway between its awake and sleeping heart rates."""
    vitals = nap.vitals
    resting_bpm = (
        nap.sleeper.profile.resting_bpm or nap.sleeper.week_resting_bpm or vitals.awake_bpm
    )
    if not (resting_bpm and vitals.sleeping_bpm):
        return None
    midway_bpm = ((vitals.awake_bpm or resting_bpm) + vitals.sleeping_bpm) / 2
    share = vitals.sleeping_still_share
    return _Sleep(
        day=local_day(nap),
        at=nap.started_at,
        bpm=vitals.sleeping_bpm,
        threshold_percent=100 * midway_bpm / resting_bpm,
        still_percent=None if share is None else 100 * share - _STILL_MARGIN_POINTS,
    )


def _days(sleeps: Iterable[_Sleep]) -> list[_Sleep]:
    """One for each day, so that many naps on a bad day weigh no more than one."""
    days = []
    for _, group in groupby(sleeps, key=lambda sleep: sleep.day):
        first, *others = same = list(group)
        if others:
            stills = [sleep.still_percent for sleep in same if sleep.still_percent is not None]
            first = first._replace(
                bpm=fmean(sleep.bpm for sleep in same),
                threshold_percent=fmean(sleep.threshold_percent for sleep in same),
                still_percent=fmean(stills) if stills else None,
            )
        days.append(first)
    return days


def _usual(days: list[_Sleep]) -> list[_Sleep]:
    if not days:
        return days
    low, high = usual_range([day.bpm for day in days], _ABNORMAL_SHIFT)
    return [day for day in days if low <= day.bpm <= high]
