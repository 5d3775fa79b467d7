"""The `sim` kind: a simulated sleeper's bytes, through the real decoders, at the clock's pace."""

import zlib
from itertools import count

from napterm.protocols.accel_lines import AccelDecoder
from napterm.protocols.heart_rate import HeartRateDecoder
from napterm.protocols.thinkgear import ThinkGearDecoder
from napterm.sources.link import Link
from napterm.sources.simulated_sleeper import SimulatedSleeper

_LONGEST_BURST_S = 30


async def run(link: Link) -> None:
    link.name = "Simulated sleeper"
    link.opened(silent_after_s=None)
    sleeper = SimulatedSleeper(_seed(link.address))
    heart = HeartRateDecoder(link.source)
    accel = AccelDecoder(link.source)
    eeg = ThinkGearDecoder(link.source)
    start_s = link.clock.now()
    for elapsed_s in count(1):
        due_s = start_s + elapsed_s
        wait_s = due_s - link.clock.now()
        if wait_s > 0 or elapsed_s % _LONGEST_BURST_S == 0:
            await link.clock.sleep(max(wait_s, 0))
        second = sleeper.next_second()
        link.emit(
            heart.feed(second.heart, due_s)
            + accel.feed(second.accel, due_s)
            + eeg.feed(second.thinkgear, due_s)
        )


def answers(address: str, elapsed_s: float) -> bool:
    """Whether this sleeper would answer a check-in, so long after lying down."""
    return elapsed_s < SimulatedSleeper(_seed(address)).onset_s


def _seed(address: str) -> int:
    if address.isdecimal() and len(address) < 20:
        return int(address)
    return zlib.crc32(address.encode(errors="replace"))
