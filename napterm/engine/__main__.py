"""How napterm starts its own engines. Users run `napterm engine run` instead.

Installed systemd units name `--service`, and a running guardian `--guarded`: both must stay.
"""

import argparse
import os
import pickle
import shutil
import sys

from napterm import paths
from napterm.control.lock import take_lock
from napterm.control.systemd import STOPPED_ON_REQUEST
from napterm.engine.recovery.guardian_link import GuardianLink
from napterm.errors import NaptermError


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m napterm.engine", description=__doc__)
    mode = parser.add_mutually_exclusive_group(required=True)
    mode.add_argument("--detach", action="store_true", help="on demand, in the background")
    mode.add_argument("--guarded", nargs=2, type=int, metavar="FD", help="by the guardian")
    mode.add_argument("--service", action="store_true", help="by systemd")
    mode.add_argument("--scripted", action="store_true", help="for the demo or a watched replay")
    args = parser.parse_args()
    os.umask(0o077)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if args.detach and os.fork():
        return 0
    lock_fd, pipe = args.guarded or (take_lock(wait=args.service), None)
    if lock_fd is None:
        return 0
    for descriptor in args.guarded or ():
        os.set_inheritable(descriptor, False)
        os.set_blocking(descriptor, False)

    from napterm.engine.daemon import leave, run_engine

    if args.scripted:
        run_engine(None, _close_stderr, script=pickle.load(sys.stdin.buffer))
        shutil.rmtree(paths.data_dir(), ignore_errors=True)
        leave(0)
    guardian = GuardianLink(lock_fd, pipe, restarts=not args.service)
    if args.service:
        leave(STOPPED_ON_REQUEST if run_engine(guardian, lambda: None) else 0)
    run_engine(guardian, _close_stderr, exit_when_idle=True)
    leave(0)


def _close_stderr() -> None:
    """Tells whoever started the engine that it is listening."""
    with open(os.devnull, "wb") as nothing:
        os.dup2(nothing.fileno(), sys.stderr.fileno())


if __name__ == "__main__":
    try:
        sys.exit(main())
    except NaptermError as error:
        sys.exit(str(error))
