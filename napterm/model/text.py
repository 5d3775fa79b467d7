"""Small pieces of wording that the commands and the dashboard share."""

# Control characters, and the marks that reverse the direction of text.
_UNSAFE = dict.fromkeys(
    (*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A)), "?"
)


def plain(text: str) -> str:
    """`text` with nothing left in it that a terminal would obey or fail to encode."""
    return text.translate(_UNSAFE).encode(errors="replace").decode()


def duration(seconds: float) -> str:
    """12:05, or 1:02:03 from an hour up."""
    minutes, rest = divmod(max(0, round(seconds)), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"
