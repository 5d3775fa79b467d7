"""Small pieces of wording that the commands and the dashboard share."""

# Control characters, and the marks that reverse the direction of text.
_UNSAFE = dict.fromkeys(
    (*range(0x20), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A)), "?"
)


def plain(text: str) -> str:
    """`text` with nothing left in it that a terminal would obey or fail to encode."""
    return encodable(text.translate(_UNSAFE))


def encodable(text: str) -> str:
    """Arguments and file names can hold bytes that are not UTF-8, which JSON and SQLite refuse."""
    return text.encode(errors="replace").decode()


def duration(seconds: float) -> str:
    """12:05, or 1:02:03 from an hour up."""
    mins, secs = divmod(max(0, round(seconds)), 60)
    hours, mins = divmod(mins, 60)
    return f"{hours}:{mins:02}:{secs:02}" if hours else f"{mins}:{secs:02}"


def minutes(seconds: float) -> str:
    """45 s, 20 min, or 7 h 05 from two hours up."""
    if round(seconds) < 60:
        return f"{seconds:.0f} s"
    total = round(seconds / 60)
    return f"{total} min" if total < 120 else f"{total // 60} h {total % 60:02}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def and_more(count: int) -> str:
    """The end of a list that leaves out so many, if it leaves out any."""
    return f" and {count} more" if count > 0 else ""


def chance(share: float) -> str:
    """No detector is ever certain, so none is shown to be."""
    return f"{min(share, 0.99):.0%}"


def did_you_mean(word: str, known: list[str] | tuple[str, ...]) -> str:
    """A question to append to a refusal, or nothing if no known word is near."""
    from difflib import get_close_matches

    near = get_close_matches(word.lower(), known, n=1)
    return f" Did you mean `{near[0]}`?" if near else ""


def tally(answers: list[str]) -> str:
    """How a nap's check-ins went."""
    names = {"answered": "answered", "missed": "missed", "void": "not counted"}
    parts = [f"{answers.count(key)} {name}" for key, name in names.items() if key in answers]
    return ", ".join([f"{len(answers) or 'none'} asked", *parts])
