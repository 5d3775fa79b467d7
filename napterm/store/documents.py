"""Dataclasses as the JSON text that the tables hold. A missing key takes its field's default."""

import json
import math
from typing import Any, TypeVar

import msgspec

T = TypeVar("T")


def encode(value: object, *, without: tuple[str, ...] = ()) -> str:
    fields = msgspec.to_builtins(value, enc_hook=lambda number: number.item())  # numpy's scalars
    for name in without:
        del fields[name]
    return json.dumps(_finite(fields), separators=(",", ":"))


def decode(text: object, kind: type[T]) -> T | None:
    """None if the text is not a `kind`."""
    if not isinstance(text, str):
        return None
    try:
        return msgspec.json.decode(text, type=kind)
    except (ValueError, RecursionError):
        pass
    try:  # msgspec refuses the escapes that stand for a file name's undecodable bytes
        return msgspec.convert(json.loads(text), kind)
    except (ValueError, RecursionError):
        return None


def _finite(fields: dict[str, Any]) -> dict[str, Any]:
    """JSON has no NaN, and one stray value must not make a whole nap unreadable."""
    return {
        name: _finite(value) if isinstance(value, dict) else value
        for name, value in fields.items()
        if _is_finite(value)
    }


def _is_finite(value: object) -> bool:
    if isinstance(value, list | tuple):
        return all(map(_is_finite, value))
    return not isinstance(value, float) or math.isfinite(value)
