import math
import time
from dataclasses import replace

import numpy as np
import pytest

from napterm.model.bands import FIVE_BANDS
from napterm.model.naps import Rating, Verdict, Vitals
from napterm.model.samples import Bands, Eeg, Taps
from napterm.model.sleeper import Baseline, Profile
from napterm.store.store import StoreError
from tests.bodies import BACK, beats, contact, motion, pulse
from tests.stored import eeg, record, running


def test_every_kind_of_sample_comes_back_exactly(store):
    blocks = [
        pulse((3, 61.25)),
        beats((3, 901.5, 20)),
        motion((3, BACK, 0.01)),
        contact((1, 0.5)),
        Bands(np.array([1.0]), np.arange(5.0)[None], FIVE_BANDS, "headset"),
        Taps(np.array([2.001]), "keyboard"),
        eeg(2, 0.5),
    ]
    store.add_samples("a", blocks)
    back = {type(block): vars(block) for block in store.samples("a")}
    np.testing.assert_equal(back, {type(block): vars(block) for block in blocks})


def test_a_damaged_batch_or_nap_costs_only_itself(store):
    for uid in "ab":
        store.save_nap(record(uid))
    store.add_samples("a", [pulse((3, 60)), eeg()])
    store._write("UPDATE samples SET data = x'00' WHERE kind = 'heart_rate'")
    store._write("UPDATE naps SET record = '{' WHERE uid = 'b'")
    assert [type(block) for block in store.samples("a")] == [Eeg]
    assert [nap.uid for nap in store.naps()] == ["a"]
    assert "history delete 2" in store.notices[-1]
    store.delete_naps([2])
    assert store.nap_counts() == {"default": 1}


def test_a_value_that_json_cannot_hold_costs_only_itself(store):
    store.save_nap(record(vitals=Vitals(math.nan, 55.0)))
    assert store.nap(1).vitals == Vitals(None, 55.0)


def test_old_raw_eeg_expires_and_the_rest_stays(store, monkeypatch):
    for nap, stored_at in ((record("old"), 100), (running(), 100), (record("new"), 300)):
        with monkeypatch.context() as patch:
            patch.setattr(time, "time", lambda at=stored_at: at)
            store.save_nap(nap)
            store.add_samples(nap.uid, [eeg(), pulse((3, 60))])
    store.prune_raw_eeg(200)
    kept = {uid: len(store.samples(uid)) for uid in ("old", "running", "new")}
    assert kept == {"old": 1, "running": 2, "new": 2}
    assert not isinstance(store.samples("old")[0], Eeg)
    assert [store.eeg_expired(uid) for uid in kept] == [True, False, False]


def test_saving_a_nap_again_keeps_its_number_and_rating(store):
    store.save_nap(running("a"))
    store.set_rating("a", Rating(Verdict.ACCURATE))
    assert store.save_nap(record("a")) == 1
    assert store.naps() == [record("a", number=1, rating=Rating(Verdict.ACCURATE))]


def test_naps_run_by_date_and_a_number_is_never_used_twice(store):
    for uid, day in (("c", 3), ("a", 1), ("b", 2)):
        store.save_nap(record(uid, day=day))
    assert [nap.uid for nap in store.naps(last=2)] == ["b", "c"]
    store.delete_naps([3])
    assert store.save_nap(record("d")) == 4
    assert store.latest_nap().uid == "c"


@pytest.mark.parametrize(
    "delete", [lambda store: store.delete_naps([1]), lambda store: store.delete_profile("default")]
)
def test_what_is_deleted_leaves_no_trace_in_the_files(home, store, delete):
    store.save_nap(record(rating=Rating(note="a private note")))
    store.add_samples("a", [pulse((3, 60), source="a private strap")])
    assert any(b"a private" in path.read_bytes() for path in home.iterdir())
    delete(store)
    assert not any(b"a private" in path.read_bytes() for path in home.iterdir())
    assert store.profiles() == [Profile()]


def test_a_running_nap_is_not_deleted_and_nor_are_those_named_with_it(store):
    store.save_nap(record())
    store.save_nap(running())
    with pytest.raises(StoreError, match="is running"):
        store.delete_naps([1, 2])
    with pytest.raises(StoreError, match="has a nap running"):
        store.delete_profile("default")
    assert store.has_nap("a")


def test_a_profile_is_found_in_any_case_and_keeps_its_naps_when_renamed(store):
    name = "Émile'); DROP TABLE naps;--"
    store.add_profile(Profile(name, age=40))
    store.save_nap(record(profile=name))
    with pytest.raises(StoreError, match="already"):
        store.add_profile(Profile(name.lower()))
    store.update_profile(name.upper(), replace(store.profile(name), name="Em"))
    assert [nap.sleeper.profile.name for nap in store.naps("em")] == ["Em"]
    assert store.naps() == []


def test_a_day_that_is_imported_again_is_updated(store):
    store.add_baselines(None, [Baseline(1, 60, 40)])
    store.add_baselines(None, [Baseline(1, 58, None)])
    assert store.baselines() == [Baseline(1, 58, 40)]
