"""One short nap of the drill, and the verdict on it."""

import random
import sqlite3
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from tools.bedside import Bedside, wait_for

TOLERANCE_S = 5.0


@dataclass
class Trial:
    """What a fault may use. `cleanup` is unwound once the alarm is heard, `lasting` at the end."""

    bedside: Bedside
    rng: random.Random
    cleanup: ExitStack
    lasting: ExitStack
    limit_s: float
    flags: list[str] = field(default_factory=list)
    device: str = "sim:"
    due_at: float | None = None
    engine_pid: int = 0

    @property
    def engine(self) -> psutil.Process:
        return psutil.Process(self.engine_pid)

    @property
    def database(self) -> Path:
        return self.bedside.home / "napterm.db"

    def sabotage(self, target: str = "") -> None:
        self.bedside.env |= {
            "PYTHONPATH": str(Path(__file__).with_name("sabotage")),
            "DRILL_SWITCHES": str(self.bedside.folder),
            "DRILL_TARGET": target,
        }

    def switch(self, name: str, value: object = "") -> None:
        (self.bedside.folder / name).write_text(str(value))


@dataclass(frozen=True)
class Fault:
    """`prepare` comes before the nap, and `strike` at a random moment of it."""

    strike: Callable[[Trial], object]
    prepare: Callable[[Trial], object] = lambda trial: None
    damages_database: bool = False


@dataclass(frozen=True)
class Verdict:
    """`late_s` is the time from when the alarm was due until a working player was given it."""

    late_s: float | None
    problem: str | None


def run_trial(fault: Fault, seed: int, tolerance_s: float = TOLERANCE_S) -> Verdict:
    rng = random.Random(seed)
    with tempfile.TemporaryDirectory(prefix="drill") as folder, ExitStack() as lasting:
        cleanup = lasting.enter_context(ExitStack())
        bedside = Bedside(Path(folder))
        try:
            trial = Trial(bedside, rng, cleanup, lasting, limit_s=rng.uniform(4, 7))
            return _run(fault, trial, tolerance_s)
        except (TimeoutError, RuntimeError, psutil.Error) as error:
            log = bedside.home / "napterm.log"
            return Verdict(None, f"{error!r}\n{log.read_text() if log.exists() else ''}")
        finally:
            bedside.kill_all()


def _run(fault: Fault, trial: Trial, tolerance_s: float) -> Verdict:
    bedside = trial.bedside
    fault.prepare(trial)
    flags = trial.flags or ["--limit", str(trial.limit_s / 60)]
    status = bedside.json("start", "--device", trial.device, *flags)
    trial.engine_pid = status["engine_pid"]
    due_at = trial.due_at = trial.due_at or status["nap"]["started_at"] + trial.limit_s
    time.sleep(trial.rng.uniform(0, max(0.0, min(due_at - time.time() - 0.3, 7))))
    fault.strike(trial)
    late_s = wait_for(bedside.sounds, due_at - time.time() + tolerance_s + 15)[0] - due_at
    trial.cleanup.close()
    bedside.wait_for_phase("ringing")
    bedside.run("stop")
    bedside.run("engine", "stop")
    if not -0.5 < late_s <= tolerance_s:
        return Verdict(late_s, f"the alarm rang {late_s:+.1f} s from its time")
    if fault.damages_database:
        return Verdict(late_s, None)
    if (integrity := _integrity(trial.database)) != "ok":
        return Verdict(late_s, f"the database fails its integrity check: {integrity}")
    if [nap["alarm_reason"] for nap in bedside.history()] != ["limit"]:
        return Verdict(late_s, "the nap is not in the history")
    return Verdict(late_s, None)


def _integrity(database: Path) -> str:
    try:
        with closing(sqlite3.connect(database)) as connection:
            return str(connection.execute("PRAGMA integrity_check").fetchone()[0])
    except sqlite3.DatabaseError as error:
        return str(error)
