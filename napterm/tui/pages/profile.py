"""A profile's settings, and what has been learned about its owner."""

from functools import partial

from napterm.history.learned import Learned
from napterm.history.settings import NAP, SETTINGS
from napterm.model.sleeper import Profile
from napterm.tui.drawing.lines import Line, Span
from napterm.tui.pages.parts import Box, Column, facts, in_columns
from napterm.wording import counted, minutes, plain

PROFILE_COLUMNS = (
    Column(""),
    Column("profile"),
    Column("naps", right=True),
    Column("length", 1, right=True),
    Column("detector", 2),
    Column("age", 3, right=True),
)


def profile_cells(profile: Profile, naps: int, *, current: bool) -> list[Span]:
    return [
        ("*" if current else " ", "bold primary"),
        (plain(profile.name), "bold primary" if current else "foreground"),
        (f"{naps:,}", "foreground"),
        (NAP.shown(profile), "foreground"),
        (plain(profile.detector), "muted"),
        (str(profile.age or ""), "muted"),
    ]


def profile_page(profile: Profile, learned: Learned, width: int) -> list[Line]:
    boxes = [
        Box("Settings", partial(settings_lines, profile), plain(profile.name)),
        Box("Learned", partial(learned_lines, learned)),
    ]
    return in_columns(boxes, width)


def settings_lines(profile: Profile, width: int) -> list[Line]:
    return facts([(setting.label, setting.shown(profile)) for setting in SETTINGS], width)


def changed_lines(profile: Profile, width: int) -> list[Line]:
    """The settings that differ from the defaults."""
    rows = [(s.label, s.shown(profile)) for s in SETTINGS if s.shown(profile) != s.shown(Profile())]
    return facts(rows, width) or [[("All are at their defaults.", "muted")]]


def learned_lines(learned: Learned, width: int) -> list[Line]:
    rows = [("From", f"{counted(learned.naps, 'nap')}, {learned.rated:,} rated")]
    week = {"{:.0f} bpm at rest": learned.week_resting_bpm, "SDNN {:.0f} ms": learned.week_sdnn_ms}
    if figures := [form.format(value) for form, value in week.items() if value]:
        rows.append(("7 days", ", ".join(figures)))
    fusion = []
    if learned.fusion_latency_s is not None:
        fusion.append(f"expects sleep after about {minutes(learned.fusion_latency_s)}")
    if bias_s := round(learned.fusion_bias_s):
        fusion.append(f"puts the onset {abs(bias_s)} s {'later' if bias_s > 0 else 'earlier'}")
    rows.append(("Fusion", ", ".join(fusion) or "nothing yet"))
    classic = (
        f"waits for {round(learned.classic_threshold_percent, 1):g}% of resting heart rate and "
        f"{round(learned.classic_still_percent, 1):g}% stillness, "
        f"for {learned.classic_confirmation_s:.0f} s"
    )
    return facts([*rows, ("Classic", classic)], width)
