"""Naps as rows of a table, and one nap in words."""

import time

from napterm.history.summary import ending_word, local_time, slept_s, watched_s, why_it_ended
from napterm.model.estimate import Answer
from napterm.model.naps import NapRecord, Plan, Rating, Verdict
from napterm.tui.drawing.boxes import Box, facts, stacked
from napterm.tui.drawing.lines import Line, Span, at_most, padded, wrapped
from napterm.tui.drawing.table import Column
from napterm.wording import chance, minutes, plain, tally

NAP_COLUMNS = (
    Column("#", right=True),
    Column("", 0),  # says that a nap was simulated
    Column("profile", 1),
    Column("", 9),
    Column("date"),
    Column("", 8),
    Column("start", 2),
    Column("asleep in", 4, right=True),
    Column("slept", right=True),
    Column("ended", 5),
    Column("rating"),
    Column("felt", 3),
    Column("╌ awake ━ asleep", 12),
    Column("note", 11),
)
_VERDICT_STYLES = {
    Verdict.ACCURATE: "success",
    Verdict.TOO_EARLY: "warning",
    Verdict.MISSED: "error",
}
_NOTE_WIDTH = 30
_BAR_STEP_S, _LONGEST_BAR = 120, 36


def nap_cells(nap: NapRecord, *, with_profile: bool = False) -> list[Span]:
    rating, onset_s, slept = nap.rating or Rating(), nap.outcome.onset_s, slept_s(nap)
    clock = time.gmtime(nap.started_at + nap.utc_offset_s)
    year, weekday, day, start = time.strftime("%Y|%a|%d %b|%H:%M", clock).split("|")
    note = plain(rating.note)
    return [
        (str(nap.number), "muted"),
        ("sim" if nap.simulated else "", "warning"),
        (plain(nap.sleeper.profile.name) if with_profile else "", "foreground"),
        (weekday, "muted"),
        (day, "foreground"),
        (year, "muted"),
        (start, "foreground"),
        ("-" if onset_s is None else minutes(onset_s), "foreground"),
        ("-", "muted")
        if slept is None
        else ("~" * nap.outcome.guessed + minutes(slept), "bold primary"),
        (ending_word(nap), "foreground"),
        (verdict_word(rating.verdict), _VERDICT_STYLES[rating.verdict])
        if rating.verdict
        else ("-", "muted"),
        (f"{rating.refreshed}/5" if rating.refreshed else "", "foreground"),
        ("" if nap.plain_timer else _bar(watched_s(nap) or 0.0, onset_s, slept or 0.0), "primary"),
        (note if len(note) <= _NOTE_WIDTH else f"{note[: _NOTE_WIDTH - 1]}…", "muted"),
    ]


def _bar(length_s: float, onset_s: float | None, slept: float) -> str:
    """The nap to scale, with all its sleep in one piece."""
    before_s = length_s - slept if onset_s is None else onset_s
    bar = "╌" * round(before_s / _BAR_STEP_S) + "━" * round(slept / _BAR_STEP_S)
    bar = bar.ljust(round(length_s / _BAR_STEP_S), "╌")
    return bar if len(bar) <= _LONGEST_BAR else bar[: _LONGEST_BAR - 1] + "▸"


def verdict_word(verdict: Verdict) -> str:
    return verdict.replace("_", " ")


def nap_title(nap: NapRecord) -> str:
    name = "Nap" if nap.number is None else f"Nap {nap.number}"
    return f"{name} · {local_time(nap):%a %d %b %Y, %H:%M}"


def preview(nap: NapRecord, width: int, height: int) -> list[Line]:
    def body(room: int) -> list[Line]:
        lines = headline(nap, room) + nap_facts(nap, room)
        return padded(at_most(lines, height - 2, room), height - 2)

    return stacked([Box(nap_title(nap), body)], width)


def headline(nap: NapRecord, width: int) -> list[Line]:
    """Why it ended, and what went wrong."""
    warnings = ["Simulated, so left out of statistics and learning."] * nap.simulated
    lines = wrapped(why_it_ended(nap), "bold primary", width)
    for text in (*warnings, *nap.outcome.warnings):
        lines += wrapped(text, "warning", width)
    return lines


def nap_facts(nap: NapRecord, width: int, *, heart: bool = True) -> list[Line]:
    plan, outcome, vitals = nap.plan, nap.outcome, nap.vitals

    def at(time_s: float) -> str:
        return f"{local_time(nap, time_s):%H:%M}"

    rows = []
    if outcome.onset_s is not None:
        asleep = f"{at(outcome.onset_s)}, after {minutes(outcome.onset_s)}"
        if span := outcome.onset_range_s:
            asleep += f", probably {at(span[0])}-{at(span[1])}"
        if plan.detector == "fusion":  # the others' confidence is no probability
            asleep += f"; {chance(outcome.confidence)} sure"
        rows.append(("Asleep", asleep))
    if (slept := slept_s(nap)) is not None and outcome.slept_s is not None:
        rows.append(("Slept", minutes(slept) + ", a guess" * outcome.guessed))
    if outcome.alarm_s is not None:
        rows.append(("Alarm", at(outcome.alarm_s)))
    if outcome.awake_s:
        rows.append(("Awake", f"you said so at {', '.join(map(at, outcome.awake_s))}"))
    if asked := outcome.check_ins:
        rows.append(("Tones", tally([check_in.answer for check_in in asked])))
        for answer in (Answer.ANSWERED, Answer.MISSED):
            times = (at(check_in.time_s) for check_in in asked if check_in.answer is answer)
            rows.append((answer.capitalize(), ", ".join(times)))
    rows.append(("Rating", rating_words(nap)))
    rows.append(("Note", nap.rating.note if nap.rating else ""))
    rows.append(("Signs", "; ".join(outcome.evidence)))
    pulses = {"awake": vitals.awake_bpm, "asleep": vitals.sleeping_bpm} if heart else {}
    rows.append(
        ("Heart", ", ".join(f"{bpm:.0f} bpm {when}" for when, bpm in pulses.items() if bpm))
    )
    modes = ", smart wake" * plan.smart_wake + ", tap mode" * plan.tap_mode
    modes += ", check-ins" * plan.check_ins + ", holding" * plan.hold
    if plan.wake_window_s:
        modes += f", wake window {minutes(plan.wake_window_s)}"
    if plan.detector != Plan().detector:
        modes += f", the {plan.detector} detector"
    how = "by the clock" if nap.plain_timer else f"within {minutes(plan.limit_s)}{modes}"
    rows.append(("Plan", f"{minutes(plan.nap_s)} of sleep, {how}"))
    rows.append(("Sensors", ", ".join(nap.devices)))
    return facts([row for row in rows if row[1]], width)


def rating_words(nap: NapRecord) -> str:
    rating, parts = nap.rating or Rating(), []
    if rating.verdict:
        parts.append(verdict_word(rating.verdict))
    if rating.onset_s is not None:
        parts.append(f"fell asleep at {local_time(nap, rating.onset_s):%H:%M}")
    if rating.refreshed:
        parts.append(f"refreshed {rating.refreshed}/5")
    return ", ".join(parts) or "none yet"
