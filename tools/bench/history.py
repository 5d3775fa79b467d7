"""How long a history of many naps takes to open."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from napterm.store.store import Store
from tools.bedside import NAPTERM, Bedside
from tools.bench.live import SIZE
from tools.bench.rows import Row, medians, timed
from tools.past_naps import fill
from tools.terminal import Terminal

_NAPS = 5000


def measure(bedside: Bedside) -> Iterator[Row]:
    works: dict[str, Callable[[], float]] = {
        "`napterm history`": lambda: timed(partial(bedside.run, "history")),
        "History in the dashboard": partial(_screen_s, bedside),
    }
    with Store.open(bedside.home / "napterm.db") as store:
        fill(store, 1)
        one_s = medians(5, *works.values())
        fill(store, _NAPS - 1)
        many_s = medians(5, *works.values())
    for work, seconds, base_s in zip(works, many_s, one_s, strict=True):
        figure, baseline = f"{seconds * 1000:.0f} ms", f"one nap: {base_s * 1000:.0f} ms"
        yield Row(f"{work}, {_NAPS:,} naps", figure, baseline, "1 s", seconds < 1)


def _screen_s(bedside: Bedside) -> float:
    with closing(Terminal(NAPTERM, bedside.env, SIZE)) as dashboard:
        dashboard.wait_for("history")
        dashboard.read_for(1)
        dashboard.type(b"h")
        return timed(lambda: dashboard.wait_for("History · "))
