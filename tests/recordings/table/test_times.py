import pytest

NIGHT_AT = 1706741995  # 31 January 2024, 23:59:55 in central Europe


def table(times, name="time"):
    return f"{name};bpm\n" + "".join(f"{time};{60 + i}\n" for i, time in enumerate(times))


@pytest.mark.parametrize(
    ("name", "times", "started_at"),
    [
        ("time_s", (60, 70), None),
        ("time_s", (-5, 5), None),
        ("time_ms", (0, 10000), None),
        ("Time (min)", (0, 10 / 60), None),
        ("sensor timestamp [ns]", (704201974000000000, 704201984000000000), None),
        ("time_s", (NIGHT_AT, NIGHT_AT + 10), NIGHT_AT),
        *[("time", (NIGHT_AT * k, (NIGHT_AT + 10) * k), NIGHT_AT) for k in (1, 1000, 10**6, 10**9)],
        ("time", ("2024-01-31T23:59:55", "2024-02-01T00:00:05"), NIGHT_AT),
        ("time", ("2024-01-31T22:59:55.000Z", "2024-01-31T23:00:05.000Z"), NIGHT_AT),
        ("time", ("2024-01-31 17:29:55 -0530", "2024-02-01T00:00:05+01:00"), NIGHT_AT),
        ("Time (UTC)", ("2024-01-31 22:59:55", "2024-01-31 23:00:05"), NIGHT_AT),
        ("time", ("20240131T235955", "20240201T000005"), NIGHT_AT),
        ("time", ("31.01.2024 23:59:55,0", "01.02.2024 00:00:05,0"), NIGHT_AT),
        ("time", ("1/31/24 11:59:55 PM", "2/1/24 12:00:05 AM"), NIGHT_AT),
        ("time", ("Wed, 31 Jan 2024 23:59:55", "Feb 1, 2024 0:00:05"), NIGHT_AT),
        ("time", (45322 + 86395 / 86400, 45323 + 5 / 86400), NIGHT_AT),
        ("date;time", ("2024-01-31;23:59:55", "2024-02-01;00:00:05"), NIGHT_AT),
        ("time", ("01/02/2024 23:59:55", "01/03/2024 00:00:05"), 1704236395),
        ("time", ("01/02/2024 13:00:00", "01/02/2024 13:00:10"), None),
        ("time", ("23:59:55", "00:00:05"), None),
        ("time", ("12:59:55", "1:00:05"), None),
        ("time", ("59:55.0", "00:05.0"), None),
        ("time", ("59:55", "1:00:05"), None),
        ("time", ("2024-03-31 01:59:55", "2024-03-31 03:00:05"), 1711846795),
        ("time", ("2024-10-27 02:59:55", "2024-10-27 02:00:05"), 1729990795),
    ],
)
def test_two_rows_ten_seconds_apart(read, name, times, started_at):
    recording = read(table(times, name))
    (block,) = recording.blocks
    assert (block.time_s.tolist(), block.bpm.tolist()) == ([0, 10], [60, 61])
    assert (recording.started_at, recording.warnings) == (started_at, [])


def test_seconds_that_start_below_a_minute_stand(read):
    assert read(table((59.5, 70), "time_s")).blocks[0].time_s.tolist() == [59.5, 70]


def test_unordered_rows_across_midnight(read):
    (block,) = read(table(("00:00:05", "23:59:50", "00:00:10", "23:59:55"))).blocks
    assert (block.time_s.tolist(), block.bpm.tolist()) == ([0, 5, 15, 20], [61, 63, 60, 62])


def test_a_time_that_leaves_out_its_seconds(read):
    times = ["14:05", *(f"14:05:{second:02}" for second in range(1, 4))]
    assert read(table(times)).blocks[0].time_s.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("times", "time_s", "warning"),
    [
        ((0, 1000, 2000), [0, 1, 2], "for milliseconds"),
        (("14:05", "14:06"), [0, 60], "for hours and minutes"),
        (("00:00", "00:05"), [0, 5], "for minutes and seconds"),
        ((0.5, 0.5 + 5 / 86400), [0, 5], "parts of a day"),
        ((0, 0, 1, 1, 2, 2), [0, 0.5, 1, 1.5, 2, 2.5], "spread evenly"),
        ((0, 5, 10, 7210), [0, 5, 10, 7210], "gap of 2:00:00 before line 5"),
    ],
)
def test_a_guess_is_reported(read, times, time_s, warning):
    recording = read(table(times))
    assert recording.blocks[0].time_s.tolist() == time_s
    assert warning in recording.warnings[0]


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ((NIGHT_AT, 0, NIGHT_AT + 1, NIGHT_AT + 2), "line 3: with this row"),
        (("2024-01-31 13:00:00", "2024-01-31 13:00:01", "2062-01-31 13:00:02"), "line 4: with"),
        (("1.70674E+12",) * 20, "line 2: many rows have the same time"),
        ((20240131235955, 20240131235956), "line 1: 'time' has no unit"),
        (("noon", "later"), "line 2: cannot read 'noon;60'"),
    ],
)
def test_times_that_cannot_be_right(refusal, times, message):
    assert message in refusal(table(times))
