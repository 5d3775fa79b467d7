import pytest
from rich.color import ColorSystem
from textual.color import Color

from napterm.tui import themes
from tests.tui.driving import dashboard
from tests.tui.scripted import READY, SLEEPING

GOOD = 'background = "#001100"\nforeground = "white"\nprimary = "#00ff00"\n'


def add_theme(home, name, text):
    (home / "themes").mkdir(exist_ok=True)
    (home / "themes" / f"{name}.toml").write_bytes(text.encode("latin-1"))


def contrast(*colours):
    """The WCAG ratio."""

    def light(part):
        return part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4

    parts = (map(light, Color.parse(colour).normalized) for colour in colours)
    darker, lighter = sorted(0.2126 * r + 0.7152 * g + 0.0722 * b for r, g, b in parts)
    return (lighter + 0.05) / (darker + 0.05)


def inks(user):
    return {s.style.color for strip in user.strips for s in strip if s.text.strip()}


@pytest.mark.parametrize(
    ("name", "least"), [("night", 3), ("dark", 4.5), ("light", 4.5), ("high-contrast", 7)]
)
def test_our_themes_can_be_read(name, least):
    loaded, warnings = themes.load_themes()
    colours = loaded[name].variables
    assert warnings == []
    for field in ("foreground", "muted", "primary", "success", "warning", "error", "heart", "eeg"):
        assert contrast(colours[field], colours["background"]) >= least, field


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (GOOD + 'heart = "reddish"', "'heart' must be a colour"),
        (GOOD + "muted = 3", "'muted' must be a colour"),
        (GOOD + 'forground = "red"', "'forground' is not one of"),
        ('background = "black"\nforeground = "red"', "'primary' is missing"),
        (GOOD + "eeg = #fff", "line 4"),
        ("\xff\xfe#\0\0", "decode"),
        (GOOD + "eeg = \x93red\x94", "Quotes must be straight"),
    ],
)
def test_a_bad_theme_names_its_fault_and_spoils_no_other(home, text, named):
    add_theme(home, "bad", text)
    add_theme(home, "mine", GOOD)
    loaded, [warning] = themes.load_themes()
    assert "bad.toml" in warning
    assert named in warning
    assert "bad" not in loaded
    assert loaded["mine"].variables["heart"] == "#00FF00"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("colour", ["Tomato", "TOMATO ", "#FF6347", "RGB(255, 99, 71)"])
def test_a_theme_loads_as_editors_save_it(home, encoding, colour):
    add_theme(home, "._mine", "\0\5\26\7")
    text = f'# Crépuscule\n{GOOD}heart = "{colour}"\n'
    (home / "themes/mine.TOML").write_text(text, encoding, newline="\r\n")
    loaded, warnings = themes.load_themes()
    assert (loaded["mine"].variables["heart"], warnings) == ("#FF6347", [])


async def test_a_users_theme_is_chosen_and_remembered(home):
    add_theme(home, "moss", GOOD)
    add_theme(home, "bad", GOOD + "heart = 1")
    async with dashboard(READY) as user:
        await user.sees("bad.toml is not used: 'heart'")
        await user.press(":")
        await user.type("moss")
        await user.until(lambda: "#00ff00" in {ink.name for ink in inks(user)})
    async with dashboard(READY) as user:
        assert user.app.theme == "moss"
        await user.press("t")
    assert themes.remembered_theme() == "dark"


async def test_the_night_theme_has_nothing_but_red():
    themes.remember_theme("night")
    async with dashboard(SLEEPING) as user:
        for keys in ((), ("d",), ("a",), ("escape", "?"), ("escape", ":")):
            await user.press(*keys)
            for ink in inks(user):
                for system in (ColorSystem.TRUECOLOR, ColorSystem.EIGHT_BIT):
                    red, green, blue = ink.downgrade(system).get_truecolor()
                    assert red >= 3 * max(green, blue), keys


async def test_a_theme_that_has_gone_gives_way_to_the_default():
    themes.remember_theme("gone")
    async with dashboard() as user:
        assert user.app.theme == themes.DEFAULT_THEME
