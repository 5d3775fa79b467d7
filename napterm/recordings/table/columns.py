"""Recognises the names that programs and people give to columns, and their units."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace

from napterm.model.bands import EIGHT_BANDS, FIVE_BANDS, MUSE_BANDS

SECONDS_IN = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}
# The columns that each kind of sample needs. Only a dialect names the last three.
KINDS: dict[str, tuple[str, ...]] = {
    "heart_rate": ("bpm",),
    "beats": ("rr",),
    "motion": ("x", "y", "z"),
    "eight_bands": EIGHT_BANDS,
    "five_bands": FIVE_BANDS,
    "muse_bands": MUSE_BANDS,
    "taps": ("tap",),
    "heart_contact": ("heart_contact",),
    "eeg_contact": ("eeg_contact",),
    "button": ("button_state",),
}
# Best first. `date` may need another column beside it.
TIMES = ("nap_time", "time", "other_time", "date", "vague_time")

_BANDS = (*FIVE_BANDS, *EIGHT_BANDS, *MUSE_BANDS)
LINEAR = {axis: f"linear_{axis}" for axis in "xyz"}  # acceleration with gravity taken out
_UNITS = {
    "ns": "ns|nanos|nanoseconds?",
    "us": "us|micros|microseconds?",
    "ms": "ms|msecs?|millis|milliseconds?",
    "s": "s|secs?|seconds?",
    "min": "mins|minutes|min",
    "h": "h|hours",
    "bpm": "bpm",
    "g": "g",
    "mg": "mg|millig",
    "m/s²": "mps2|ms2",
    "counts": "raw|lsb|counts?",
    "dB": "db",
    "UTC": "utc|gmt",
}
_UNIT_OF = [(re.compile(pattern), unit) for unit, pattern in _UNITS.items()]
_ACCELERATION = "(?:a|ac|acc|accel|acceleration|accelerometer|accelerometeracceleration|gf|axis)?"
_POWER = "(?:eeg|abs|rel|band|power|uv2){0,3}"
_NAMES = {
    "nap_time": "naptime",
    "time": "(?:phone|unix|epoch|utc|local|iso|date|elapsed)?time(?:stamp)?s?"
    "(?:elapsed|offset|ofday|local|iso|iso8601|unix)?|t|ts|elapsed|secondselapsed|unix|epochtime",
    "other_time": "(?:sensor|device|sample|start|logging|clock|relative|beat)time(?:stamp)?"
    "|startdate|clock|zeit|uhrzeit|zeitstempel|temps|heure|hora|tiempo",
    "date": "date|datum|fecha",
    "vague_time": "offset|duration|(?:time|secs?|seconds)?sincestart",
    "bpm": "(?:hr|heartrate|pulse|pulserate|puls|herzfrequenz)(?:value|bpm)?|bpm|beatsperminute"
    "|(?:pr|hf|fc|heart|heartbeat)bpm",
    "rr": "(?:rr|rri|ibi|nn|nni|pp|ppi|interbeat|rtor)(?:intervals?)?|rrs|beatintervals?",
    **{axis: f"{_ACCELERATION}{axis}|{axis}{_ACCELERATION}" for axis in "xyz"},
    **{role: f"(?:lin|linear|user|motionuser){_ACCELERATION}{x}" for x, role in LINEAR.items()},
    **{
        band: f"{_POWER}(?:{'|'.join({''.join(words), ''.join(words[::-1])})}){_POWER}"
        for band in _BANDS
        for words in [band.split("_")]
    },
    "tap": "taps?",
    "poor_signal": "poorsignal(?:level|quality)?",
}
_ROLES = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _NAMES.items()))
_SYNONYMS = {
    "alpha1": "lowalpha",
    "alpha2": "highalpha",
    "beta1": "lowbeta",
    "beta2": "highbeta",
    "gamma1": "lowgamma",
    "gamma2": "midgamma",
    "highgamma": "midgamma",
    "gammahigh": "midgamma",
    "middlegamma": "midgamma",
}
_ALLOWED_UNITS = {
    **dict.fromkeys(TIMES, (*SECONDS_IN, "UTC")),
    **dict.fromkeys((*LINEAR, *LINEAR.values()), ("g", "mg", "m/s²", "counts")),
    **dict.fromkeys(_BANDS, ("dB",)),
    "bpm": ("bpm",),
    "rr": ("ms", "s", "us"),
}
# In brackets, these show that a column is not what its name suggests: a gyroscope's "X [dps]".
_OTHER_QUANTITY = re.compile(r"dps|deg|°|rad|\but\b|gauss|rpm|breath|\b(?:max|sd|rest\w*)\b")
_PREFIXED = ("time", "other_time", "bpm", "rr", *_BANDS)
_SUMMARY = re.compile(r"(?i)^(?:max|min|avg|sd|std|rest|target|zone|resp|breath|creat|updat|end)")


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    role: str
    unit: str | None = None


def recognise(index: int, name: str, more_names: Mapping[str, str]) -> Column | None:
    if len(name) > 120:
        return None
    if column := _recognise(index, name, more_names):
        return column
    # In com.example.band.start_time, the last part or two are the name.
    path, bracket, remark = name.strip().partition("(")
    parts = re.split(r"[./:]+", path.strip())
    if len(parts) < 2 or re.search(r"\s", "".join(parts[:-1])) or _SUMMARY.search(parts[-2]):
        return None
    for count in (2, 1):
        column = _recognise(index, " ".join(parts[-count:]) + bracket + remark, more_names)
        if column and (count == 2 or (column.role in _PREFIXED and len(parts[-1]) > 1)):
            if column.role in TIMES and parts[-1].strip() in SECONDS_IN:
                return None  # heart_rate.min
            return replace(column, name=name.strip())
    return None


def _recognise(index: int, name: str, more_names: Mapping[str, str]) -> Column | None:
    text = unicodedata.normalize("NFKC", name).replace("μ", "u")
    text = re.sub(r"(?i)m/s(?:ec)?(?:\^?2|/s)|m.?s\^?[-−]2|m_s2", " mps2", text)
    text = re.sub(r"(?i)(?:beats|count|1|\b[bs])/min(?:ute)?", "bpm", text)
    text, *remarks = re.split(r"[(\[{]", text, maxsplit=1)
    remark = "".join(remarks).casefold()
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    if not words or _OTHER_QUANTITY.search(remark):
        return None
    for base, unit in _readings(words, _unit_in(remark)):
        match = _ROLES.fullmatch(_SYNONYMS.get(base, base))
        own = (role for role, pattern in more_names.items() if re.fullmatch(pattern, base))
        role = next(own, match and match.lastgroup)
        if "%" in remark and role not in _BANDS:
            continue
        if role and (unit is None or unit in _ALLOWED_UNITS.get(role, ())):
            return Column(index, name.strip(), role, unit or ("UTC" if "utc" in base else None))
    return None


def _unit_named(text: str) -> str | None:
    return next((unit for pattern, unit in _UNIT_OF if pattern.fullmatch(text)), None)


def _unit_in(remark: str) -> str | None:
    if ":" in remark:  # a pattern such as h:mm:ss
        return None
    return next(filter(None, map(_unit_named, re.findall(r"[a-z]+2?", remark))), None)


def _readings(words: list[str], unit: str | None) -> list[tuple[str, str | None]]:
    """The ways to take some words as a name and a unit, the likeliest first."""
    whole = "".join(words)
    readings = [(whole, unit)]
    if last := _unit_named(words[-1]):
        base = "".join(word for word in words[:-1] if word != "in")
        readings.insert(0, (base or ("time" if last in SECONDS_IN else ""), last))
    if "bpm" in (unit, last):  # "HF" and "PR" are a pulse only in that unit
        readings.append((f"{whole.removesuffix('bpm')}bpm", "bpm"))
    if glued := re.fullmatch("(.+?)(ms|msec|sec|millis|ns|mg)", whole):
        readings.append((glued[1], _unit_named(glued[2])))
    return readings
