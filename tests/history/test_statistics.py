import random
from dataclasses import replace

from napterm.history.statistics import statistics_of
from napterm.model.naps import Ending, Plan, Rating
from tests.stored import SLEPT, record


def scored(scores, nap_min=20, hour=14):
    plan, offset_s = Plan(nap_s=nap_min * 60), (hour - 14) * 3600
    return [record(plan=plan, utc_offset_s=offset_s, rating=Rating(refreshed=n)) for n in scores]


def test_figures_leave_out_simulated_naps_and_sleep_that_a_power_cut_hid():
    figures = statistics_of(
        [
            record(),
            record(outcome=replace(SLEPT, onset_s=1200.0)),
            record(outcome=replace(SLEPT, ending=Ending.MISSED)),
            record(simulated=True),
        ]
    )
    assert (figures.naps, figures.simulated_naps) == (3, 1)
    assert (figures.total_slept_s, figures.median_onset_s) == (1200 + 600, 600)
    assert figures.mean_refreshed is None


def test_a_clear_best_is_named_by_the_local_clock_once_there_are_enough_naps():
    good, bad = scored([5, 4, 5, 5, 4], 20, hour=2), scored([2, 3, 2, 2, 3], 90, hour=16)
    figures = statistics_of(good + bad)
    assert (figures.by_length.best, figures.by_time_of_day.best) == ("15-24 min", "22:00-05:00")
    assert "Too few naps" in statistics_of(good + bad[1:]).by_length.finding


def test_chance_alone_seldom_names_a_best():
    rng = random.Random(0)

    def best():
        groups = (scored(rng.choices(range(1, 6), k=6), nap_min) for nap_min in (10, 20, 30))
        return statistics_of([nap for naps in groups for nap in naps]).by_length.best

    assert sum(best() is not None for _ in range(200)) <= 10


def test_a_trend_compares_the_latest_ten_naps_with_the_ten_before():
    trend = statistics_of(scored([1] * 3 + [2] * 10 + [4] * 10)).refreshed_trend
    assert (trend.earlier_mean, trend.latest_mean) == (2, 4)
    assert statistics_of(scored([4] * 9)).refreshed_trend.latest_mean is None
