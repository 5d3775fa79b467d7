import os
from pathlib import Path

import numpy as np
import pytest

from napterm.recordings.formats.wearables import fit as fit_format
from tests.recordings.formats.wearables.exported import (
    AT,
    FIT_AT,
    beating,
    fit,
    hrv,
    message,
    record,
    timer,
)

BEFORE, AFTER = list(range(40)), list(range(100, 140))


def test_a_real_watchs_beats_end_when_it_was_saved(read):
    path = Path(os.environ.get("NAPTERM_CORPUS", "none"), "exports/garmin-fenix-5.fit")
    if not path.exists():
        pytest.skip("NAPTERM_CORPUS is not set")
    recording = read(path.read_bytes())
    assert (recording.counts["heart_rate"], recording.warnings) == (21, [])
    rr_ms = recording.blocks[1].rr_ms
    assert recording.duration_s == pytest.approx(rr_ms.sum() / 1000) == pytest.approx(75, abs=2)
    assert recording.reading.offsets[0][1] == -7 * 3600


@pytest.mark.parametrize(
    "content",
    [
        fit(timer(0, True), beating(0, 40), timer(40, False), timer(100, True), beating(100, 140)),
        fit(timer(0, True), beating(0, 40), *map(record, range(41, 101)), beating(100, 140)),
        fit(timer(100, True), beating(100, 140)) + fit(timer(0, True), beating(0, 40)),
        fit(
            *(timer(0, True), record(1), timer(40, False), timer(100, True), record(140)),
            hrv(1000, 1000) * 40,
        ),
    ],
    ids=["a pause", "a lost strap", "chained files", "all intervals at the end"],
)
def test_a_gap_stays_a_gap(read, content):
    recording = read(content)
    assert (recording.format, recording.started_at, recording.warnings) == ("FIT", AT + 1, [])
    assert recording.blocks[1].time_s.tolist() == BEFORE + AFTER


def test_monitoring_times_wrap_at_16_bits(read):
    seconds = [-60, *range(0, 86400, 240)]
    pulses = (message(55, (26, "H", (FIT_AT + at) % 65536), (27, "B", 61)) for at in seconds)
    recording = read(fit(message(103, (253, "I", FIT_AT), (0, "I", FIT_AT + 7200)), *pulses))
    assert (recording.blocks[0].time_s + recording.started_at - AT).tolist() == seconds
    assert recording.reading.offsets == ((AT, 7200),)


def test_beats_that_a_strap_stored_are_tied_to_the_watchs_clock(read):
    ticks = 70_000 + 896 * np.arange(1, 9)
    packed = sum(int(each) % 4096 << 12 * at for at, each in enumerate(ticks))
    anchor = message(132, (253, "I", FIT_AT + 2), (0, "H", 16384), (9, "I", 70_000), (6, "B", 68))
    stored = message(132, (6, "8B", *[68] * 8), (10, "12s", packed.to_bytes(12, "little")))
    (beats,) = (recording := read(fit(record(0, 255)) + fit(anchor, stored))).blocks
    assert (beats.rr_ms.tolist(), recording.started_at) == ([875] * 8, AT + 3.375)


def test_a_damaged_file_gives_what_it_holds(read):
    whole = fit(beating(0, 40))
    for content, count, warning in [
        (whole[: len(whole) // 2], 20, "cut off"),
        (whole[:4] + bytes(4) + whole[8:-2], 40, "cut off"),
        (whole[:-2] + b"??", 40, "checksum"),
    ]:
        recording = read(content)
        assert recording.counts["heart_rate"] == count
        assert warning in recording.warnings[0]


def test_a_watch_whose_clock_was_never_set_gives_no_date(read):
    recording = read(fit(*(record(at - FIT_AT) for at in range(50, 60))))
    assert (recording.started_at, recording.duration_s) == (None, 9)


def test_refusals(refusal, monkeypatch):
    assert "holds no heart rate" in refusal(fit(record(0, 255), record(1, 0)))
    assert "cut off or damaged" in refusal(fit(record(0))[:20])
    monkeypatch.setattr(fit_format, "LARGEST_BYTES", 100)
    assert "the limit for FIT" in refusal(fit(beating(0, 10)))


@pytest.mark.parametrize("second_at", [8, 9], ids=["timed by the start", "timed by the end"])
def test_a_wrists_raw_intervals_keep_their_gaps(read, second_at):
    def raw(second, *words):
        return message(372, (253, "I", FIT_AT + second), (0, "H", 500), (1, "4H", *words))

    sure, gap = 0x4000 | 1000, 0x8000 | 5000
    messages = raw(0, sure, gap, 1000, sure), raw(second_at, *[sure] * 4)
    recording = read(fit(*messages, raw(100, sure, sure, 0xFFFF, 0xFFFF)))
    (beats,) = recording.blocks
    assert beats.time_s.tolist() == [0, 7, 8, 9, 10, 11, 100, 101]
    assert (recording.started_at, set(beats.rr_ms)) == (AT + 1.5, {1000})
    assert "1 reading of raw_bbi with low confidence" in recording.warnings[0]
