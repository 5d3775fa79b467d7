"""One nap to replay: its files, their samples, and the plan and sleeper that go with them."""

import os
from dataclasses import dataclass, field, replace

from napterm.errors import NaptermError
from napterm.model.naps import Choices, Plan, make_plan
from napterm.model.sleeper import Profile, Sleeper
from napterm.recordings.read import Recording, read_recording, together
from napterm.recordings.recording import Unreadable
from napterm.recordings.stream import blaming


@dataclass
class Files:
    """`paths` were read into `recording`. `problems` says what was wrong with the others."""

    name: str
    paths: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    recording: Recording | None = None


@dataclass(frozen=True)
class Case:
    files: Files
    recording: Recording
    plan: Plan
    sleeper: Sleeper

    @property
    def awake_s(self) -> tuple[float, ...]:
        return self.recording.nap.outcome.awake_s if self.recording.nap else ()


def read_files(given: list[str], channel: str | None) -> Files:
    """A file that is named twice is read once."""
    files = Files(given[0])
    paths: dict[str, str] = {}
    for name in given:
        try:
            paths |= {os.path.realpath(path): path for path in _files_in(name)}
        except NaptermError as error:
            files.problems.append(str(error))
    parts = []
    for path in paths.values():
        try:
            parts.append(read_recording(path, channel))
            files.paths.append(path)
        except NaptermError as error:
            files.problems.append(str(error))
    try:
        files.recording = together(parts) if len(parts) > 1 else next(iter(parts), None)
    except NaptermError as error:
        files.problems.append(str(error))
    return files


def make_case(files: Files, recording: Recording, flags: Choices, stored: Sleeper | None) -> Case:
    if exported := recording.nap:
        sleeper = stored or exported.sleeper
        return Case(files, recording, _over(flags, exported.plan, sleeper.profile), sleeper)
    sleeper = stored or Sleeper()
    return Case(files, recording, make_plan(flags, sleeper.profile), sleeper)


def _files_in(path: str) -> list[str]:
    if path == "-" or not os.path.isdir(path):
        return [path]
    with blaming(path):
        names = sorted(name for name in os.listdir(path) if name[0] != ".")
        if "nap.json" not in names:
            raise Unreadable("this is a folder, and no exported nap. Name the files in it.")
    return [os.path.join(path, name) for name in names]


def _over(flags: Choices, own: Plan, profile: Profile) -> Plan:
    """An exported nap keeps its own settings, except where a flag says otherwise."""
    choices = Choices(
        nap_min=flags.nap_min or own.nap_s / 60,
        limit_min=flags.limit_min,
        detector=flags.detector or own.detector,
        smart_wake=own.smart_wake if flags.smart_wake is None else flags.smart_wake,
        wake_rule=flags.wake_rule or own.wake_rule,
        tap_mode=own.tap_mode and own.detector == (flags.detector or own.detector) == "fusion",
    )
    plan = make_plan(choices, profile)
    return plan if flags.nap_min or flags.limit_min else replace(plan, limit_s=own.limit_s)
