import pytest

from napterm.errors import NaptermError
from napterm.recordings.recording import together
from tests.recordings.table.test_times import NIGHT_AT, table


def test_together_aligns_dates_times_of_day_and_neither(read):
    parts = [
        read(table((NIGHT_AT + 2, NIGHT_AT + 30)), name="a"),
        read(table(("2024-01-31T23:59:55", "2024-02-01T00:00:15")), name="b"),
        read(table(("00:01:05", "00:01:10")), name="c"),
        read("800\n900\n", name="d"),
    ]
    nap = together(parts)
    assert [block.time_s[0] for block in nap.blocks] == [2, 0, 70, 0.8]
    assert len({block.source for block in nap.blocks}) == 4
    assert (nap.started_at, nap.duration_s, nap.warnings) == (NIGHT_AT, 75, [])
    assert (nap.counts["heart_rate"], nap.counts["beats"]) == (6, 2)


def test_together_notices_files_of_different_naps(read):
    def after(hours):
        return read(table((NIGHT_AT + hours * 3600, NIGHT_AT + hours * 3600 + 60)))

    assert "ends 59:00 before another begins" in together([after(0), after(1)]).warnings[0]
    with pytest.raises(NaptermError, match="more than 31 days"):
        together([after(0), after(32 * 24)])
