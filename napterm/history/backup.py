"""Restoring a backup, which is a copy of the database. What is already here always wins."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import msgspec

from napterm.device_kinds import parse_device
from napterm.errors import NaptermError
from napterm.history.ratings import check_rating
from napterm.history.settings import check_profile
from napterm.model.devices import KnownDevice
from napterm.model.naps import LONGEST_NAP_MIN, NapRecord
from napterm.model.numbers import DAY_S
from napterm.model.sleeper import Baseline, Profile
from napterm.store.errors import StoreDamaged, StoreError, StoreTooNew
from napterm.store.store import PostureRow, Store
from napterm.wording import plain

T = TypeVar("T")

_SIGNATURE = b"SQLite format 3\0"
# The write lock is let go this often, and for long enough that a waiting engine gets it.
_HOLD_S, _PAUSE_S = 0.7, 0.12


@dataclass
class Restored:
    """How much was added. `naps_present` were here already."""

    profiles: int = 0
    naps: int = 0
    naps_present: int = 0
    ratings: int = 0
    baselines: int = 0
    devices: int = 0
    warnings: list[str] = field(default_factory=list)


def looks_like_backup(head: bytes) -> bool:
    return head.startswith(_SIGNATURE)


def restore(store: Store, path: Path, progress: Callable[[float], None]) -> Restored:
    """Add what the store lacks. If this is interrupted, running it again adds the rest."""
    done = Restored()
    with _opened(path, store.path.parent) as backup:
        naps = sorted(backup.all_naps(), key=lambda nap: nap.number or 0)
        naps = [nap for nap in naps if _is_sound(nap, done)]
        with store.transaction():
            owners = _restore_profiles(store, backup, naps, done)
            _restore_the_rest(store, backup, done)
        queue = deque(naps)
        while queue:
            let_go_at = time.monotonic() + _HOLD_S
            with store.transaction():
                while queue and time.monotonic() < let_go_at:
                    nap = queue.popleft()
                    owner = owners[nap.sleeper.profile.name]
                    _restore_nap(store, backup, nap, owner, done)
            progress(1 - len(queue) / len(naps))
            time.sleep(_PAUSE_S if queue else 0)
        done.warnings += (
            f"Nap {nap.number} was still running when the backup was made, and is left out."
            for nap in backup.running_naps()
            if not store.has_nap(nap.uid)
        )
        # The rest of a notice is a cure for the user's own database.
        done.warnings += dict.fromkeys(
            f"In the backup: {n.split('. ')[0].rstrip('.')}." for n in backup.notices
        )
    return done


@contextmanager
def _opened(path: Path, scratch: Path) -> Iterator[Store]:
    name = plain(str(path))
    try:
        with Store.open_copy(path, scratch) as backup:
            yield backup
    except (StoreDamaged, StoreTooNew) as error:
        if error.path.parent == scratch:  # the trouble is with the user's own database
            raise
        if isinstance(error, StoreTooNew):
            raise StoreError(f"{name} was made by a newer napterm. Upgrade to import it.") from None
        raise StoreError(
            f"{name} is not a sound napterm backup ({plain(error.cause)}). "
            "Copy it again, or use another one."
        ) from None


def _is_sound(nap: NapRecord, done: Restored) -> bool:
    outcome = nap.outcome
    times = (
        outcome.detected_s,
        outcome.onset_s,
        outcome.alarm_s,
        outcome.slept_s,
        *outcome.awake_s,
    )
    longest_s = 2 * LONGEST_NAP_MIN * 60
    sound = (
        0 <= nap.started_at < 1e10
        and abs(nap.utc_offset_s) < DAY_S
        and nap.plan.is_possible
        and all(abs(time_s or 0.0) <= longest_s for time_s in times)
        and all(abs(s) <= longest_s for s in outcome.onset_range_s or ())
        and outcome.ending is not None
        and 0 <= (outcome.ended_s or 0.0) < 1e10
    )
    if not sound:
        done.warnings.append(f"Nap {nap.number} holds impossible values, and is left out.")
    return sound


def _restore_profiles(
    store: Store, backup: Store, naps: list[NapRecord], done: Restored
) -> dict[str, str]:
    """Returns the name that each of the backup's profiles has here."""
    was_new = store.profiles() == [Profile()] and _is_blank(store, Profile())
    # A profile that has been renamed since is known by its naps.
    owners = {
        nap.sleeper.profile.name: store.nap(nap.uid).sleeper.profile.name
        for nap in naps
        if store.has_nap(nap.uid)
    }
    for theirs in backup.profiles():
        name = owners.setdefault(theirs.name, theirs.name)
        try:
            check_profile(theirs)
            profile = replace(theirs, name=name)
        except NaptermError as error:
            done.warnings.append(f"The settings of {theirs.name!r:.60} are left out: {error}")
            profile = Profile(name)
        if not store.has_profile(name):
            store.add_profile(profile)
            done.profiles += 1
        elif (ours := store.profile(name)) != (profile := replace(profile, name=ours.name)):
            if _is_blank(store, ours):
                store.update_profile(name, profile)
                done.profiles += 1
            else:
                done.warnings.append(f"Profile {name!r} keeps its settings: the backup's differ.")
        known = {baseline.at for baseline in store.baselines(name)}
        new = [b for b in _typed(backup.baselines(theirs.name), Baseline) if b.at not in known]
        store.add_baselines(name, new)
        done.baselines += len(new)
    if was_new and owners:
        store.switch_profile(owners[backup.profile().name])
        if not backup.has_profile(Profile().name):
            store.delete_profile(Profile().name)
    return owners


def _is_blank(store: Store, profile: Profile) -> bool:
    used = store.nap_counts()[profile.name] or store.baselines(profile.name) or store.running_naps()
    return profile == Profile(profile.name) and not used


def _restore_the_rest(store: Store, backup: Store, done: Restored) -> None:
    known = {(device.kind, device.address) for device in store.devices()}
    for device in _typed(backup.devices(), KnownDevice):
        try:
            spec = parse_device(f"{device.kind}:{device.address}")
        except NaptermError:
            continue
        if (spec.kind, spec.address) not in known:
            store.remember_device(KnownDevice(spec.kind, spec.address, device.name))
            done.devices += 1
    for name, axes in (backup.axes() | store.axes()).items():
        store.set_axes(name, axes)
    for key, value in (backup.settings() | store.settings()).items():
        if isinstance(key, str) and isinstance(value, str):
            store.set_setting(key, value)


def _restore_nap(store: Store, backup: Store, nap: NapRecord, owner: str, done: Restored) -> None:
    if nap.rating:
        try:
            check_rating(nap.rating, nap)
        except NaptermError:
            done.warnings.append(f"The rating of nap {nap.number} is impossible, and is left out.")
            nap = replace(nap, rating=None)
    if store.has_nap(nap.uid):
        done.naps_present += 1
        if nap.rating and store.nap(nap.uid).rating is None:
            store.set_rating(nap.uid, nap.rating)
            done.ratings += 1
        return
    sleeper = replace(nap.sleeper, profile=replace(nap.sleeper.profile, name=owner))
    store.save_nap(replace(nap, sleeper=sleeper), keep_number=True)
    store.copy_samples(nap.uid, backup)
    store.set_postures(nap.uid, _typed(backup.postures(nap.uid), PostureRow))
    store.set_eeg_expired(nap.uid, backup.eeg_expired(nap.uid))
    store.forget_naps([] if backup.teaches(nap.uid) else [nap.uid])
    done.naps += 1
    done.ratings += nap.rating is not None


def _typed(rows: list[T], kind: type[T]) -> list[T]:
    """The rows whose values have their fields' types. SQLite lets a column hold anything."""
    sound = []
    for row in rows:
        try:
            sound.append(msgspec.json.decode(msgspec.json.encode(row), type=kind))
        except msgspec.ValidationError:
            continue
    return sound
