"""Each released format has a database here that is never made again. Add one for a new format:

python -m tests.store.test_formats
"""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from napterm import paths
from napterm.history.backup import restore
from napterm.history.export import write_nap_folder
from napterm.history.report import report_nap
from napterm.model.bands import FIVE_BANDS, MUSE_BANDS
from napterm.model.devices import Axes, KnownDevice
from napterm.model.estimate import Answer, CheckIn
from napterm.model.naps import AlarmReason, Ending, Outcome, Plan, Rating, Verdict, Vitals
from napterm.model.samples import HELD, MUTE, UP, Bands, Beats, Button, Motion, Taps
from napterm.model.sleeper import Baseline, ClassicTuning, FusionTuning, Profile, Sleeper
from napterm.recordings.read import read_recording, together
from napterm.store import schema
from napterm.store.store import PostureRow, Store
from tests.bodies import contact, pulse
from tests.stored import SLEPT, START_AT, eeg, record, running

VERSIONS = range(1, len(schema.MIGRATIONS) + 1)
ZOE = Profile("Zoë", 34, 58.0, True, 4.0, True, True, 1.0, -5.0, 2.0, 9000.0, "hrv", "lorenz", 25.0)
DEVICE = KnownDevice("accel", "/dev/ttyUSB0", "Belt")
AXES = {"accel:/dev/ttyUSB0": Axes((0.0, 0.0, 1.0), (0.0, 1.0, 0.0))}
RATED = record(
    "rated",
    sleeper=Sleeper(
        ZOE, 59.0, 45.0, ClassicTuning(1.0, 15.0, 2.0), FusionTuning(540.0, 3.0, 30.0), AXES
    ),
    devices=tuple(AXES),
    vitals=Vitals(62.0, 55.0, 44.0, 0.9),
    rating=Rating(Verdict.TOO_EARLY, 720.0, 4, "après-midi"),
    number=1,
)
FORGOTTEN = record("forgotten", day=1, number=2)
POSTURES = [PostureRow(0.0, 1800.0, "back", 912.5)]
BASELINES = [Baseline(START_AT, 57.0, 48.0)]
BLOCKS = [
    pulse((3, 61)),
    Beats(np.array([1.0, 1.9]), np.array([1000.0, 900.0]), "strap"),
    Motion(np.array([1.0]), np.array([[0.0, 0.125, 1.0]]), "accel:/dev/ttyUSB0"),
    Bands(np.array([1.0]), np.arange(1.0, 6.0)[None], FIVE_BANDS, "headset"),
    contact((1, 0.5)),
    Taps(np.array([2.0]), "keyboard"),
    eeg(2),
]

# What format 2 added.
YAN = replace(
    Profile("Yan", check_ins=True, hold=True, tone_db=-42.0, are_you_up_min=3.0, tap_mode=True),
    limit_min=100.0,
    smart_wake=False,
    wake_window_min=15.0,
)
CHECK_INS = tuple(CheckIn(120.0 * n, answer) for n, answer in enumerate(Answer, 1))
ASKED = record(
    "asked",
    day=2,
    plan=Plan(2400.0, 4200.0, wake_window_s=900.0, check_ins=True, hold=True),
    sleeper=Sleeper(YAN),
    outcome=replace(
        SLEPT,
        alarm_reason=AlarmReason.LIGHT_SLEEP,
        slept_s=1111.0,
        guessed=True,
        check_ins=CHECK_INS,
    ),
    number=4,
)
GOT_UP = record(
    "got up",
    day=3,
    plan=Plan(plain_timer=True),
    sleeper=Sleeper(YAN),
    outcome=Outcome(ended_s=900.0, ending=Ending.UP, slept_s=300.0),
    number=5,
)
ASKED_BLOCKS = [
    Motion(np.array([1.0]), np.array([[0.0, 0.125, 0.0]]), "phone", gravity=False),
    Bands(np.array([1.0]), np.arange(1.0, 6.0)[None], MUSE_BANDS, "headset"),
    Button(np.array([0.0, 5.0, 10.0]), np.array([UP, MUTE, HELD]), "button:remote"),
]


def fixture_file(version):
    return Path(__file__).with_name(f"format-{version}.db")


def write_fixture(target):
    with tempfile.TemporaryDirectory() as folder, Store.open(Path(folder, "new.db")) as store:
        for nap in (RATED, FORGOTTEN, running(), ASKED, GOT_UP):
            store.save_nap(nap)
        store.add_samples("rated", BLOCKS)
        store.add_samples("asked", ASKED_BLOCKS)
        store.set_postures("rated", POSTURES)
        store.forget_naps(["forgotten"])
        store.set_eeg_expired("forgotten", True)
        store.switch_profile(ZOE.name)
        store.add_baselines(None, BASELINES)
        store.remember_device(DEVICE)
        store.set_axes(*next(iter(AXES.items())))
        store.set_setting("first_run_asked", "yes")
        store.copy_to(target)


def assert_same(*lists):
    np.testing.assert_equal(*({type(block): vars(block) for block in blocks} for blocks in lists))


def assert_whole(store, version):
    profiles, naps = ([YAN], [ASKED, GOT_UP]) if version > 1 else ([], [])
    assert (store.profiles(), store.profile()) == ([Profile(), *profiles, ZOE], ZOE)
    assert store.all_naps() == [RATED, FORGOTTEN, *naps]
    assert_same(store.samples("rated"), BLOCKS)
    assert_same(store.samples("asked"), ASKED_BLOCKS if naps else [])
    assert (store.postures("rated"), store.baselines()) == (POSTURES, BASELINES)
    assert (store.teaching_naps("default"), store.eeg_expired("forgotten")) == ([], True)
    assert (store.devices(), store.axes()) == ([DEVICE], AXES)
    assert store.settings() == {"first_run_asked": "yes"}
    assert report_nap(store, RATED).timeline.heart_bpm[0] == 61
    assert (store.check(), store.notices) == (None, [])


@pytest.mark.parametrize("version", VERSIONS)
def test_it_opens_whole_with_the_tables_of_a_new_database(version, tmp_path):
    shutil.copyfile(fixture_file(version), paths.database())
    layout = "SELECT name, sql FROM sqlite_master ORDER BY name"
    with Store.open(repair=True) as store, Store.open(tmp_path / "new.db") as new:
        assert_whole(store, version)
        assert store.running_naps() == [replace(running(), number=3)]
        assert store._read(layout) == new._read(layout)


@pytest.mark.parametrize("version", VERSIONS)
def test_it_is_restored_whole_as_a_backup(version, store):
    restore(store, fixture_file(version), lambda _: None)
    assert_whole(store, version)


@pytest.mark.parametrize(("nap", "blocks"), [(ASKED, ASKED_BLOCKS), (GOT_UP, [])])
def test_what_format_2_added_is_exported_whole(nap, blocks, store, tmp_path):
    restore(store, fixture_file(2), lambda _: None)
    files, _ = write_nap_folder(store, store.nap(nap.uid), tmp_path / "nap")
    back = together([read_recording(str(file)) for file in files])
    assert back.nap == nap
    assert_same(back.blocks, blocks)


if __name__ == "__main__":
    if (newest := fixture_file(VERSIONS[-1])).exists():
        raise SystemExit(f"{newest} exists already.")
    write_fixture(newest)
