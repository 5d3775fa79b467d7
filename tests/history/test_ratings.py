import pytest

from napterm.errors import NaptermError, UsageError
from napterm.history.ratings import rate_nap, reset_learning, sleeper_for
from napterm.model.naps import Rating, Verdict
from tests.stored import START_AT, record, running

NOW_AT = START_AT + 3600
EARLY, MISSED = Rating(Verdict.TOO_EARLY), Rating(Verdict.MISSED)


def learned(store, profile=None):
    return sleeper_for(store, profile, NOW_AT)


@pytest.mark.parametrize("detector", ["classic", "fusion"])
def test_a_rating_counts_once_however_often_it_is_corrected_or_undone(store, detector):
    store.save_nap(record(detector=detector))
    unrated = learned(store)
    assert f"The {detector} detector now" in rate_nap(store, 1, EARLY, NOW_AT)
    early = learned(store)
    assert early != unrated
    for rating in (EARLY, MISSED, EARLY):
        rate_nap(store, 1, rating, NOW_AT)
    assert learned(store) == early
    assert "statistics" in rate_nap(store, 1, Rating(Verdict.TOO_EARLY, refreshed=4), NOW_AT)
    assert learned(store) == early
    assert "undone" in rate_nap(store, 1, None, NOW_AT)
    assert learned(store) == unrated
    assert "no rating to undo" in rate_nap(store, 1, None, NOW_AT)


def test_a_rating_teaches_only_its_own_profile(store):
    store.save_nap(record(profile="ana", detector="classic"))
    ours, hers = learned(store), learned(store, "ana")
    rate_nap(store, 1, EARLY, NOW_AT)
    assert learned(store) == ours
    assert learned(store, "ana") != hers


def test_a_reset_forgets_earlier_naps_and_keeps_the_history(store):
    fresh = learned(store)
    store.save_nap(record(detector="classic", rating=EARLY))
    reset_learning(store, None)
    assert "has been reset" in rate_nap(store, 1, MISSED, NOW_AT)
    assert (learned(store), store.nap(1).rating) == (fresh, MISSED)
    store.save_nap(record("b", detector="classic", rating=EARLY))
    assert learned(store) != fresh


@pytest.mark.parametrize(
    "rating",
    [
        Rating(refreshed=6),
        Rating(onset_s=-1),
        Rating(onset_s=9000),
        Rating(onset_s=float("nan")),
        Rating(note="x" * 1001),
    ],
)
def test_an_impossible_rating_leaves_the_old_one(store, rating):
    store.save_nap(record(rating=EARLY))
    with pytest.raises(UsageError):
        rate_nap(store, 1, rating, NOW_AT)
    assert store.nap(1).rating == EARLY


def test_a_running_nap_cannot_be_rated(store):
    store.save_nap(running())
    with pytest.raises(NaptermError, match="still running"):
        rate_nap(store, 1, EARLY, NOW_AT)
