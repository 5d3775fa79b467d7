"""`stillness`: ten quiet minutes lying down, after Xie Zuoru and Jin Zida."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from napterm.detection.body import Body
from napterm.detection.phrases import OFF_THE_SKIN, SAID_AWAKE
from napterm.model.estimate import Estimate, SleepState
from napterm.model.naps import Plan
from napterm.model.samples import Block, Motion
from napterm.model.sleeper import Sleeper
from napterm.signals.motion import changes, each_second, measured, shows_gravity
from napterm.signals.posture import Posture, holds
from napterm.signals.recent import FRESH_S, Recent, Series
from napterm.wording import duration

_SPAN_S = 600.0
_PULSE_KEPT_S = 135.0
_MOVING_SHARE = 0.8
_UPRIGHT_SHARE = 0.025
_FEWEST_SAMPLES = 540
_STAYING_SAMPLES = 60
_NO_MOTION = (
    "The stillness detector needs an accelerometer that reads at least once a second, and none "
    "is coming in. Connect one and check its wires, or use the fusion detector."
)
_UNCALIBRATED = (
    "The accelerometer says that you are upright. If you are lying down, "
    "calibrate it on the device screen."
)


@dataclass(frozen=True, order=True)
class _Window:
    """One device's last 10 minutes. The greater of two is the further from sleep."""

    restless: bool
    quiet_from_s: float
    moving_share: float
    upright_share: float
    samples: int
    stays_upright: bool
    calibrated: bool
    has_posture: bool


class Stillness:
    def __init__(self, plan: Plan, sleeper: Sleeper) -> None:
        self._gate = sleeper.profile.stillness_gate
        self._axes = sleeper.axes
        self._body = Body(_PULSE_KEPT_S)
        self._seconds = Recent(_SPAN_S)
        self._weightless: set[str] = set()
        self._awake_s = 0.0
        self._asleep: Estimate | None = None

    def step(self, now_s: float, blocks: Sequence[Block]) -> Estimate:
        motions = [measured(b) for b in self._body.add(now_s, blocks) if isinstance(b, Motion)]
        self._weightless |= {motion.source for motion in motions if not motion.gravity}
        self._seconds.add(now_s, ((motion.source, each_second(motion)) for motion in motions))
        windows = [
            window
            for source, seconds in self._seconds.by_source.items()
            if (window := self._window(now_s, seconds, source))
        ]
        if self._asleep and not any(window.stays_upright for window in windows):
            return self._asleep
        self._asleep = None
        if not windows:
            return Estimate(problem=OFF_THE_SKIN if self._body.skin.any_off else _NO_MOTION)
        return self._judge(now_s, windows)

    def awake(self, now_s: float) -> Estimate:
        self._awake_s, self._asleep = now_s, None
        return Estimate(evidence=(SAID_AWAKE,))

    def _window(self, now_s: float, kept: Series, source: str) -> _Window | None:
        axes, has_posture = self._axes.get(source), source not in self._weightless
        # A second that two steps share has been kept twice.
        seconds = each_second(Motion(*kept.between(self._awake_s - 1, now_s)))
        d = changes(seconds)
        known = (d > self._gate) | (
            ~np.isnan(d) & (shows_gravity(seconds.values) | (not has_posture))
        )
        time_s = seconds.time_s[known]
        if not len(time_s) or now_s - time_s[-1] >= FRESH_S:
            return None
        upright = np.zeros(len(d), dtype=bool)
        for hold in holds(seconds.values, axes) if has_posture else ():
            upright[hold.first : hold.stop] = hold.posture is Posture.UPRIGHT
        moving, upright = d[known] > self._gate, upright[known]
        moving_share, upright_share = float(moving.mean()), float(upright.mean())
        # The quiet began where the running excess of restless seconds was at its peak.
        excess = np.cumsum(np.append(0, (moving | upright)[:-1] - _MOVING_SHARE))
        return _Window(
            restless=moving_share >= _MOVING_SHARE or upright_share >= _UPRIGHT_SHARE,
            quiet_from_s=max(float(time_s[excess.argmax()]), self._awake_s),
            moving_share=moving_share,
            upright_share=upright_share,
            samples=len(time_s),
            stays_upright=bool(upright[-_STAYING_SAMPLES:].sum() >= 0.9 * _STAYING_SAMPLES),
            calibrated=axes is not None,
            has_posture=has_posture,
        )

    def _judge(self, now_s: float, windows: list[_Window]) -> Estimate:
        """Any device can show that the wearer is restless. Sleep needs one with a full window."""
        window = max(windows)
        samples = max(each.samples for each in windows)
        seen = min(samples / _FEWEST_SAMPLES, (now_s - self._awake_s) / _SPAN_S, 1)
        evidence: tuple[str, ...] = (
            f"moving {window.moving_share:.0%} of the time, needs under {_MOVING_SHARE:.0%}",
            f"upright {window.upright_share:.1%} of the time, needs under {_UPRIGHT_SHARE:.1%}",
        )
        if window.upright_share >= _UPRIGHT_SHARE:
            evidence = evidence[::-1]
        if not window.has_posture:
            evidence = (evidence[0], "posture is unknown without gravity")
        if seen < 1:
            evidence += (f"watched for {duration(seen * _SPAN_S)} of {duration(_SPAN_S)}",)
        if window.has_posture and not window.calibrated:
            evidence += ("posture is not calibrated",)
        if window.restless or any(each.stays_upright for each in windows):
            doubtful = window.stays_upright and not window.calibrated
            return Estimate(evidence=evidence, problem=_UNCALIBRATED if doubtful else None)
        if self._body.unrest:
            return Estimate(evidence=(self._body.unrest, *evidence))
        if seen < 1:
            state = SleepState.POSSIBLE if seen < 0.5 else SleepState.CONFIRMING
            return Estimate(state, seen, evidence=evidence)
        onset_s = max(window.quiet_from_s, self._body.rested_s)
        self._asleep = Estimate(SleepState.ASLEEP, 1.0, onset_s, evidence=evidence)
        return self._asleep
