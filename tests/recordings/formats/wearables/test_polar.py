import pytest


def test_blocked_pulse_intervals_are_counted_but_not_passed_on(read):
    recording = read(
        "Phone timestamp;PP-interval [ms];error estimate [ms];blocker;contact;contact;hr [bpm]\n"
        "2024-01-05T13:00:00.000;1500;400;1;1;1;0\n"
        "2024-01-05T13:00:01.500;900;10;0;1;1;64\n"
        "2024-01-05T13:00:02.400;700;300;1;1;1;64\n"
    )
    (block,) = recording.blocks
    assert (block.time_s.tolist(), block.rr_ms.tolist()) == ([1.5], [900])
    assert (recording.counts["beats"], recording.counts["heart_rate"]) == (3, 0)
    assert recording.duration_s == 2.4


def test_polar_flow(read):
    recording = read(
        "Name,Sport,Date,Start time,Duration,Average heart rate (bpm),HR max,HR sit,\n"
        "A,OTHER_INDOOR,05-01-2024,13:00:00,00:00:03,61,190,55,\n"
        "Sample rate,Time,HR (bpm),Speed (km/h),Pace (min/km),Cadence,\n"
        "1,00:00:00,,0.0,00:00,,\n,00:00:01,62,0.0,00:00,,\n,00:00:02,60,0.0,00:00,,\n"
    )
    (block,) = recording.blocks
    assert (block.time_s.tolist(), block.bpm.tolist()) == ([1, 2], [62, 60])
    assert recording.started_at == 1704456000


@pytest.mark.parametrize("delimiter", [";", " "])
def test_the_magnetometer_is_not_motion(refusal, delimiter):
    text = "Phone timestamp;X [G];Y [G];Z [G]\n13:00:00;0.5;0.6;0.5\n13:00:01;0.5;0.6;0.5\n"
    assert "does not name the columns" in refusal(text.replace(";", delimiter))
