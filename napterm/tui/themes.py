"""Themes: one small TOML file of colours each, named by its file."""

from contextlib import suppress
from pathlib import Path

from textual.color import Color, ColorParseError
from textual.theme import Theme

from napterm import paths
from napterm.config import read_toml

DEFAULT_THEME = "dark"
_REQUIRED = ("background", "foreground", "primary")
# The other colours, each as (the colour it comes from, how far it fades into the background).
_DERIVED = {
    "surface": ("foreground", 0.92),
    "border": ("foreground", 0.7),
    "muted": ("foreground", 0.35),
    **dict.fromkeys(("success", "warning", "error", "heart", "motion", "eeg"), ("primary", 0.0)),
}
_LARGEST_FILE = 64_000


def load_themes() -> tuple[dict[str, Theme], list[str]]:
    """Our themes and then the user's, with a warning for each file that cannot be used."""
    themes, warnings = {}, []
    for folder in (_own_folder(), paths.user_themes_dir()):
        for path in sorted(folder.glob("[!.]*.[tT][oO][mM][lL]")):  # editors hide their own files
            try:
                themes[path.stem] = _theme(path.stem, _colours(path))
            except (OSError, ValueError, RecursionError) as error:
                cause = error.strerror if isinstance(error, OSError) else error
                warnings.append(f"The theme {path.name} is not used: {cause}.")
    # Whoever looks for the night theme in the dark must not have to pass the light one.
    first = {name: themes[name] for name in (DEFAULT_THEME, "night") if name in themes}
    return first | themes, warnings


def remembered_theme() -> str:
    try:
        return paths.theme_choice_file().read_text(encoding="utf-8", errors="replace").strip()
    except OSError:
        return DEFAULT_THEME


def remember_theme(name: str) -> None:
    """The choice has a file of its own, so the first frame never waits for the database."""
    with suppress(OSError):
        paths.private_dir(paths.theme_choice_file().parent)
        paths.theme_choice_file().write_text(f"{name}\n", encoding="utf-8", errors="replace")


def _own_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    checkout = package.parent
    if (checkout / "pyproject.toml").is_file() and (checkout / "themes/dark.toml").is_file():
        return checkout / "themes"
    return package / "themes"


def _colours(path: Path) -> dict[str, Color]:
    if not path.is_file() or path.stat().st_size > _LARGEST_FILE:
        raise ValueError("it is not a small text file")
    colours = {}
    for field, value in read_toml(path).items():
        if field not in _REQUIRED and field not in _DERIVED:
            raise ValueError(f"{field!r} is not one of {', '.join((*_REQUIRED, *_DERIVED))}")
        colours[field] = _colour(field, value)
    for field in _REQUIRED:
        if field not in colours:
            raise ValueError(f"{field!r} is missing")
    for field, (source, fade) in _DERIVED.items():
        colours.setdefault(field, colours[source].blend(colours["background"], fade))
    return colours


def _colour(field: str, value: object) -> Color:
    with suppress(ColorParseError, ValueError):
        colour = Color.parse(value.strip().lower()) if isinstance(value, str) else None
        if colour is not None and colour.a == 1 and colour.ansi is None:
            return colour.clamped
    raise ValueError(f'{field!r} must be a colour such as "#ff8800", not {value!r:.30}')


def _theme(name: str, colours: dict[str, Color]) -> Theme:
    hexes = {field: colour.hex for field, colour in colours.items()}
    # Textual's own widgets are held to these colours too, or red on black would have white in it.
    aliases = {
        "text": "foreground",
        "text-muted": "muted",
        "text-disabled": "muted",
        "foreground-muted": "muted",
        "border-blurred": "border",
        "scrollbar": "border",
        "scrollbar-background": "background",
        "block-cursor-foreground": "background",
        **{f"text-{field}": field for field in ("primary", "success", "warning", "error")},
        **dict.fromkeys(("text-accent", "text-secondary"), "primary"),
    }
    return Theme(
        name=name,
        dark=colours["background"].brightness < 0.5,
        primary=hexes["primary"],
        foreground=hexes["foreground"],
        background=hexes["background"],
        surface=hexes["surface"],
        panel=hexes["surface"],
        success=hexes["success"],
        warning=hexes["warning"],
        error=hexes["error"],
        variables=hexes | {alias: hexes[field] for alias, field in aliases.items()},
    )
