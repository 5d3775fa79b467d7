import random
from dataclasses import replace

import pytest

from napterm.charts import to_ascii
from napterm.history.refreshed import by_length
from napterm.history.statistics import statistics_of
from napterm.model.naps import Ending, Plan, Rating
from napterm.tui.drawing.history.calendar import calendar
from napterm.tui.drawing.lines import text_of, width_of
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


def test_chance_seldom_names_a_best_though_it_is_asked_after_every_few_naps():
    rng, naps = random.Random(0), [scored([1], nap_min)[0] for nap_min in (10, 20)]

    def ever_named():
        rated = [(rng.choice(naps), rng.randint(1, 5)) for _ in range(60)]
        return any(by_length(rated[:count]).best for count in range(10, 61, 5))

    assert sum(ever_named() for _ in range(60)) <= 3


@pytest.mark.parametrize(
    ("naps", "needed", "words"),
    [
        ([record()], 10, "10 more naps: 5 of one length and 5 of another."),
        (scored([3] * 9), 5, "5 more naps: 5 of another length."),
        (scored([3] * 4) + scored([3] * 2, 30), 4, "1 of 15-24 min and 3 of 25-44 min."),
        (scored([3] * 9) + scored([3] * 9, 30), None, "too close to call"),
    ],
)
def test_it_says_how_many_more_naps_are_needed(naps, needed, words):
    comparison = statistics_of(naps).by_length
    assert (comparison.naps_needed, comparison.best) == (needed, None)
    assert words in comparison.finding


def test_a_real_lead_is_named_after_about_as_many_naps_as_foreseen():
    week = scored([3, 4, 5, 4, 4]) + scored([2, 3, 4, 3, 3], 30)
    assert 10 < statistics_of(week).by_length.naps_needed <= 20
    assert statistics_of(week * 3).by_length.best == "15-24 min"


def test_the_calendar_adds_up_each_local_day_and_reads_in_plain_ascii():
    awake = replace(SLEPT, onset_s=None)
    naps = [record(day=-400), record(day=-6), record(day=-5, outcome=awake), record(), record()]
    days = statistics_of([*naps, record(utc_offset_s=11 * 3600)]).calendar
    assert [(day.date, day.naps, day.slept_s) for day in days] == [
        ("2025-06-09", 1, 1200),
        ("2025-06-10", 1, 0),
        ("2025-06-15", 2, 2400),
        ("2025-06-16", 1, 1200),
    ]
    lines = calendar(days, 36, shades=False)
    rows = {row[:3]: row.split()[-2:] for row in (to_ascii(text_of(line)) for line in lines)}
    assert (rows["Mon"], rows["Tue"], rows["Sun"]) == (["..", ".."], ["-", "o"], ["-", "::"])
    assert max(map(width_of, lines)) <= 36


def test_a_trend_compares_the_latest_ten_naps_with_the_ten_before():
    trend = statistics_of(scored([1] * 3 + [2] * 10 + [4] * 10)).refreshed_trend
    assert (trend.earlier_mean, trend.latest_mean) == (2, 4)
    assert statistics_of(scored([4] * 9)).refreshed_trend.latest_mean is None
