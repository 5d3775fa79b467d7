"""All that napterm keeps, in one SQLite file. Only the samples need numpy, and load it late."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from napterm.model.devices import Axes, DeviceSpec, KnownDevice
from napterm.store import documents
from napterm.store.errors import StoreDamaged, StoreError
from napterm.store.naps import NapTables

if TYPE_CHECKING:
    from napterm.model.samples import Block

__all__ = ["PostureRow", "Store", "StoreDamaged", "StoreError"]

_ADD_BATCH = "INSERT INTO samples (nap_uid, stored_at, kind, header, data) VALUES (?, ?, ?, ?, ?)"
_BATCHES = "SELECT kind, header, data FROM samples WHERE nap_uid = ? ORDER BY id"


@dataclass(frozen=True)
class PostureRow:
    """A stretch of time in one posture, and its quality index."""

    start_s: float
    end_s: float
    posture: str
    q: float


class Store(NapTables):
    """Open it with `Store.open()`. Every change is on the disk when its method returns."""

    def add_samples(self, uid: str, blocks: Iterable["Block"]) -> None:
        from napterm.store import batches

        rows = list(batches.pack(blocks))
        with self.transaction():
            for row in rows:
                self._write(_ADD_BATCH, uid, time.time(), *row)

    def samples(self, uid: str) -> list["Block"]:
        from napterm.store import batches

        return batches.joined(block for _, block in self._batches(uid))

    def copy_samples(self, uid: str, source: "Store") -> None:
        """Replace a nap's samples with those that another store has for it."""
        with self.transaction():
            self._write("DELETE FROM samples WHERE nap_uid = ?", uid)
            for row, _ in source._batches(uid):
                self._write(_ADD_BATCH, uid, time.time(), *row)

    def prune_raw_eeg(self, before_at: float) -> None:
        """Delete the raw EEG that was stored before then, unless its nap is running.

        A nap's own date does not count, or an old one would lose its EEG on being imported.
        """
        old = self._read(
            "SELECT nap_uid FROM samples WHERE kind = 'eeg' AND stored_at < ? "
            "AND NOT EXISTS (SELECT 1 FROM naps WHERE uid = nap_uid AND is_running)",
            before_at,
        )
        for (uid,) in set(old):  # one at a time, which keeps the log small and the lock short
            with self.transaction():
                self._write("DELETE FROM samples WHERE nap_uid = ? AND kind = 'eeg'", uid)
                self.set_eeg_expired(uid, True)
        if old:
            self._wipe_log()

    def eeg_expired(self, uid: str) -> bool:
        return bool(self._read("SELECT 1 FROM naps WHERE uid = ? AND eeg_expired", uid))

    def set_eeg_expired(self, uid: str, expired: bool) -> None:
        self._write("UPDATE naps SET eeg_expired = ? WHERE uid = ?", expired, uid)

    def postures(self, uid: str) -> list[PostureRow]:
        sql = "SELECT start_s, end_s, posture, q FROM postures WHERE nap_uid = ? ORDER BY start_s"
        return [PostureRow(*row) for row in self._read(sql, uid)]

    def set_postures(self, uid: str, postures: Iterable[PostureRow]) -> None:
        with self.transaction():
            self._write("DELETE FROM postures WHERE nap_uid = ?", uid)
            for row in postures:
                sql = "INSERT INTO postures VALUES (?, ?, ?, ?, ?)"
                self._write(sql, uid, row.start_s, row.end_s, row.posture, row.q)

    def devices(self) -> list[KnownDevice]:
        rows = self._read("SELECT kind, address, name FROM devices ORDER BY rowid")
        return [KnownDevice(*row) for row in rows]

    def remember_device(self, device: KnownDevice) -> None:
        """A device that is given no name keeps the one it has."""
        self._write(
            "INSERT INTO devices VALUES (?, ?, ?) ON CONFLICT (kind, address) "
            "DO UPDATE SET name = excluded.name WHERE excluded.name NOT IN ('', name)",
            *(device.kind, device.address, device.name),
        )

    def forget_device(self, spec: DeviceSpec) -> None:
        """Its calibration goes with it."""
        with self.transaction():
            sql = "DELETE FROM devices WHERE kind = ? AND address = ?"
            self._write(sql, spec.kind, spec.address)
            self._write("DELETE FROM calibrations WHERE device = ?", str(spec))

    def axes(self) -> dict[str, Axes]:
        rows = self._read("SELECT device, axes FROM calibrations")
        return {device: axes for device, text in rows if (axes := documents.decode(text, Axes))}

    def set_axes(self, device: str, axes: Axes) -> None:
        self._write("REPLACE INTO calibrations VALUES (?, ?)", device, documents.encode(axes))

    def setting(self, key: str) -> str | None:
        return self.settings().get(key)

    def settings(self) -> dict[str, str]:
        return dict(self._read("SELECT key, value FROM settings"))

    def set_setting(self, key: str, value: str) -> None:
        self._write("REPLACE INTO settings VALUES (?, ?)", key, value)

    def _batches(self, uid: str) -> Iterator[tuple[tuple[str, str, bytes], "Block"]]:
        from napterm.store import batches

        lost = 0
        for row in self._read(_BATCHES, uid):
            if (block := batches.unpack(*row)) is None:
                lost += 1
            else:
                yield row, block
        if lost:
            self.notices.append(f"Damaged batches of a nap's samples are left out ({lost}).")
