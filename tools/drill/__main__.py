"""Run real processes through short naps, each with a fault at a random moment. Needs Linux."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice
from statistics import median

from tools.drill.faults import FAULTS
from tools.drill.trial import TOLERANCE_S, run_trial


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.drill", description=__doc__)
    parser.add_argument("--naps", type=int, default=12 * len(FAULTS))
    parser.add_argument("--at-once", type=int, default=5, help="naps that run side by side")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--fault", action="append", choices=FAULTS, help="only these")
    args = parser.parse_args()
    names = list(islice(cycle(args.fault or FAULTS), args.naps))
    with ThreadPoolExecutor(args.at_once) as pool:
        seeds = range(args.seed, args.seed + args.naps)
        verdicts = list(pool.map(run_trial, [FAULTS[name] for name in names], seeds))
    print(f"{'fault':30}{'naps':>5}{'failed':>8}{'median late':>13}{'latest':>9}")
    for name in dict.fromkeys(names):
        own = [verdict for n, verdict in zip(names, verdicts, strict=True) if n == name]
        late_s = [v.late_s for v in own if v.late_s is not None] or [float("nan")]
        failed = sum(v.problem is not None for v in own)
        print(f"{name:30}{len(own):5}{failed:8}{median(late_s):11.2f} s{max(late_s):7.2f} s")
    problems = [
        (n, s, v.problem) for n, s, v in zip(names, seeds, verdicts, strict=True) if v.problem
    ]
    for name, seed, problem in problems:
        print(f"{name} (seed {seed}): {problem}", file=sys.stderr)
    print(f"{args.naps - len(problems)} of {args.naps} naps passed, within {TOLERANCE_S:g} s.")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main())
