"""Made-up files in the layouts of watches' exports."""

import gzip
import struct
from pathlib import Path

from fitdecode.utils import compute_crc

INPUTS = {
    path.stem: gzip.decompress(path.read_bytes())
    for path in sorted(Path(__file__).with_name("inputs").iterdir())
}
AT = 1741093800  # 2025-03-04 13:10 UTC, at which they start
FIT_AT = AT - 631065600
_TYPES = {"B": 2, "H": 0x84, "I": 0x86, "s": 0x0D}


def message(number, *fields):
    """A FIT definition and its data, from (field number, struct format, values...)."""
    kinds = [bytes([at, struct.calcsize(kind), _TYPES[kind[-1]]]) for at, kind, *_ in fields]
    data = [struct.pack(f"<{kind}", *values) for _, kind, *values in fields]
    return b"".join([struct.pack("<3BHB", 0x40, 0, 0, number, len(fields)), *kinds, b"\0", *data])


def fit(*messages):
    body = b"".join([message(0, (0, "B", 4)), *messages])
    whole = struct.pack("<2BHI4s", 12, 16, 2100, len(body), b".FIT") + body
    return whole + struct.pack("<H", compute_crc(whole))


def record(second, bpm=60):
    return message(20, (253, "I", FIT_AT + second), (3, "B", bpm))


def timer(second, running):
    return message(21, (253, "I", FIT_AT + second), (0, "B", 0), (1, "B", 0 if running else 4))


def hrv(*rr_ms):
    return message(78, (0, "5H", *rr_ms, *[0xFFFF] * (5 - len(rr_ms))))


def beating(first_s, last_s):
    """A record and a beat each second, after `first_s`."""
    return b"".join(record(second) + hrv(1000) for second in range(first_s + 1, last_s + 1))
