"""A profile's settings, and what has been learned about its owner."""

from functools import partial

from napterm.history.learned import Learned
from napterm.history.settings import NAP, SETTINGS
from napterm.model.sleeper import Profile
from napterm.tui.drawing.boxes import Box, facts, in_columns
from napterm.tui.drawing.lines import Line, Span
from napterm.tui.drawing.table import Column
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
    settings = Box("Settings", partial(facts, _settings(profile)), plain(profile.name))
    return in_columns([settings, Box("Learned", partial(_learned, learned))], width)


def profile_in_brief(profile: Profile, learned: Learned, width: int) -> list[Line]:
    """Of the settings, only those that differ from the defaults."""
    changed = [row for row in _settings(profile) if row not in _settings(Profile())]
    none: list[Line] = [[("All are at their defaults.", "muted")]]
    settings = Box("Settings", lambda room: facts(changed, room) or none)
    return in_columns([Box("Learned", partial(_learned, learned)), settings], width)


def setting_rows(profile: Profile, indexes: range) -> list[Line]:
    """An empty heading, and those rows of the list that begins with the name."""
    rows = [("Name", plain(profile.name)), *_settings(profile)][indexes.start : indexes.stop]
    return [[], *([(f"{label:20}", "muted"), (value, "foreground")] for label, value in rows)]


def _settings(profile: Profile) -> list[tuple[str, str]]:
    return [(setting.label, setting.shown(profile)) for setting in SETTINGS]


def _learned(learned: Learned, width: int) -> list[Line]:
    rows = [("From", f"{counted(learned.naps, 'nap')}, {learned.rated:,} rated")]
    week = {"{:.0f} bpm at rest": learned.week_resting_bpm, "SDNN {:.0f} ms": learned.week_sdnn_ms}
    if figures := [form.format(value) for form, value in week.items() if value]:
        rows.append(("7 days", ", ".join(figures)))
    fusion = []
    if learned.fusion_latency_s is not None:
        fusion.append(f"expects sleep after about {minutes(learned.fusion_latency_s)}")
    if bias_s := round(learned.fusion_bias_s):
        fusion.append(f"puts falling asleep {abs(bias_s)} s {'later' if bias_s > 0 else 'earlier'}")
    rows.append(("Fusion", ", ".join(fusion) or "nothing yet"))
    classic = (
        f"waits for {round(learned.classic_threshold_percent, 1):g}% of resting heart rate and "
        f"{round(learned.classic_still_percent, 1):g}% stillness, "
        f"for {learned.classic_confirmation_s:.0f} s"
    )
    return facts([*rows, ("Classic", classic)], width)
