"""One line of the benchmark's table, and the timing behind it."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Row:
    work: str
    figure: str
    baseline: str
    target: str
    met: bool


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def medians(runs: int, *measures: Callable[[], float]) -> list[float]:
    """Each measure's median. They take turns, so that a busy moment falls on all alike."""
    results = [[measure() for measure in measures] for _ in range(runs)]
    return [median(column) for column in zip(*results, strict=True)]


def times_baseline(work: str, seconds: float, baseline: str, base_s: float, most: float) -> Row:
    figure = f"{seconds * 1000:.0f} ms, {seconds / base_s:.2f} x"
    met = seconds <= most * base_s
    return Row(work, figure, f"{baseline}: {base_s * 1000:.0f} ms", f"{most:g} x", met)
