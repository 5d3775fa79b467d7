"""The first few hundred naps of `tools.many_naps`, and proof that it can fail."""

from dataclasses import replace

from napterm.engine.recovery import checkpoint
from napterm.nap.nap import Nap
from tools import many_naps


async def test_no_nap_misses_its_limit():
    misses, seen = await many_naps.run_naps(range(200))
    assert misses == []
    mishaps = ("stuck buttons", "lost devices", "kills", "reboots", "snoozes", "dismissals")
    answers = ("check-ins answered", "answers to are-you-up", "rings after are-you-up")
    for what in (*mishaps, *answers, "alarms by limit", "alarms by timer"):
        assert seen[what], what


async def test_a_limit_that_is_a_second_late_is_caught(monkeypatch):
    due = Nap.due
    monkeypatch.setattr(Nap, "due", lambda nap: (due(nap)[0] + 1, due(nap)[1]))
    misses, _ = await many_naps.run_naps(range(10))
    assert "was silent" in misses[0]


async def test_a_resumption_that_starts_the_nap_afresh_is_caught(monkeypatch):
    resume = many_naps.resume

    def afresh(clock, saved):
        return resume(clock, replace(saved, began=clock.now(), boot_id=checkpoint.boot_id()))

    monkeypatch.setattr(many_naps, "resume", afresh)
    misses, _ = await many_naps.run_naps(range(10))
    assert "was silent" in misses[0]
