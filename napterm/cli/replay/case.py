"""One nap to replay: its files, their samples, and the plan and sleeper that go with them."""

from dataclasses import dataclass, replace

from napterm.model.naps import Choices, Plan, make_plan
from napterm.model.sleeper import Profile, Sleeper
from napterm.recordings.files import Files
from napterm.recordings.read import Recording


@dataclass(frozen=True)
class Case:
    files: Files
    recording: Recording
    plan: Plan
    sleeper: Sleeper

    @property
    def awake_s(self) -> tuple[float, ...]:
        presses_s = self.recording.nap.outcome.awake_s if self.recording.nap else ()
        if not (part := self.files.part):
            return presses_s
        return tuple(at_s - part.from_s for at_s in presses_s if part.from_s <= at_s <= part.to_s)


def make_case(files: Files, recording: Recording, flags: Choices, stored: Sleeper | None) -> Case:
    if exported := recording.nap:
        sleeper = stored or exported.sleeper
        return Case(files, recording, _over(flags, exported.plan, sleeper.profile), sleeper)
    sleeper = stored or Sleeper()
    flags = replace(flags, tap_mode=False, check_ins=bool(flags.check_ins), hold=bool(flags.hold))
    return Case(files, recording, make_plan(flags, sleeper.profile), sleeper)


def _over(flags: Choices, own: Plan, profile: Profile) -> Plan:
    """An exported nap keeps its own settings, except where a flag says otherwise."""
    nap_min, window_min = flags.nap_min or own.nap_s / 60, flags.wake_window_min
    if window_min is None and own.wake_window_s / 60 < nap_min:
        window_min = own.wake_window_s / 60
    by_hand = own.detector == (flags.detector or own.detector) == "fusion"
    choices = Choices(
        nap_min=nap_min,
        limit_min=flags.limit_min,
        detector=flags.detector or own.detector,
        smart_wake=own.smart_wake if flags.smart_wake is None else flags.smart_wake,
        wake_rule=flags.wake_rule or own.wake_rule,
        tap_mode=own.tap_mode and by_hand,
        check_ins=own.check_ins and by_hand if flags.check_ins is None else flags.check_ins,
        hold=own.hold and by_hand if flags.hold is None else flags.hold,
        wake_window_min=window_min,
    )
    plan = make_plan(choices, profile)
    return plan if flags.nap_min or flags.limit_min else replace(plan, limit_s=own.limit_s)
