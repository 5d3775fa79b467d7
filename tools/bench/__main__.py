"""Print napterm's speed and memory, each figure beside its baseline and target. Needs Linux."""

import argparse
import sys
import tempfile
from pathlib import Path

from tools.bedside import Bedside
from tools.bench import files, history, live, startup

_GROUPS = {
    "live": live.measure,
    "startup": startup.measure,
    "files": files.measure,
    "history": history.measure,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.bench", description=__doc__)
    parser.add_argument("--only", choices=_GROUPS, action="append", help="these groups alone")
    missed = 0
    print("| Work | Figure | Baseline | Target |\n|---|---|---|---|")
    for name in parser.parse_args().only or _GROUPS:
        with tempfile.TemporaryDirectory(prefix="bench") as folder:
            bedside = Bedside(Path(folder))
            try:
                for row in _GROUPS[name](bedside):
                    missed += not row.met
                    target = row.target + ("" if row.met else " (MISSED)")
                    print(f"| {row.work} | {row.figure} | {row.baseline} | {target} |", flush=True)
            finally:
                bedside.kill_all()
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
