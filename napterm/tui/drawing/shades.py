"""Colours between those of the theme. A terminal with few colours gets the nearer end."""

from collections.abc import Mapping
from functools import lru_cache

_STEPS = 20


def mix(first: str, second: str, share: float) -> str:
    """A style for the colour that lies `share` of the way from one of the theme's to another."""
    step = round(min(1, max(0, share)) * _STEPS)
    return first if step == 0 else second if step == _STEPS else f"{first}~{second}~{step}"


def faded(colour: str, share: float) -> str:
    return mix(colour, "background", share)


def resolved(style: str, colours: Mapping[str, str], *, shades: bool) -> str:
    """A span's style as Rich would write it."""
    words = []
    for word in style.split():
        if "~" in word:
            first, second, step = word.split("~")
            if shades:
                word = _blend(colours[first], colours[second], int(step))
            else:
                word = second if second != "background" and 2 * int(step) > _STEPS else first
        words.append(colours.get(word, word))
    return " ".join(words) or "none"


@lru_cache(maxsize=512)
def _blend(first: str, second: str, step: int) -> str:
    from textual.color import Color  # commands draw without Textual

    return Color.parse(first).blend(Color.parse(second), step / _STEPS).hex
