"""The store's naps and their ratings."""

from collections.abc import Iterable
from dataclasses import replace

from napterm.model.naps import NapRecord, Rating
from napterm.store import documents
from napterm.store.errors import StoreError
from napterm.store.profiles import ProfileTables

_MOST_NAPS = 10**9


class NapTables(ProfileTables):
    """A nap is named by its number or its uid. Lists run from the oldest nap to the newest."""

    def save_nap(self, record: NapRecord, *, keep_number: bool = False) -> int:
        """Add or update a nap, and return its number. A stored rating is never erased.

        A nap stays with the profile under which it was first saved. If that profile is gone, it
        is made again from the nap's own copy of it. With `keep_number`, a restored nap keeps its
        number if that is higher than any here.
        """
        text = documents.encode(record, without=("rating", "number"))
        rating = documents.encode(record.rating) if record.rating else None
        values = (record.started_at, record.outcome.ending is None, text, rating, record.uid)
        with self.transaction():
            # An upsert would use up a number each time.
            if not self._write(
                "UPDATE naps SET started_at = ?, is_running = ?, record = ?, "
                "rating = coalesce(?, rating) WHERE uid = ?",
                *values,
            ):
                profile = record.sleeper.profile
                if not self.has_profile(profile.name):
                    self.add_profile(profile)
                highest = self._read("SELECT coalesce(max(number), 0) FROM naps")[0][0]
                free = keep_number and highest < (record.number or 0) < _MOST_NAPS
                self._write(
                    "INSERT INTO naps (started_at, is_running, record, rating, uid, profile_id, "
                    "number) VALUES (?, ?, ?, ?, ?, ?, ?)",
                    *(*values, self._profile_id(profile.name), record.number if free else None),
                )
            return self._number(record.uid)

    def has_nap(self, uid: str) -> bool:
        return bool(self._read("SELECT 1 FROM naps WHERE uid = ?", uid))

    def nap(self, nap: int | str) -> NapRecord:
        if found := self._naps("number = ?", self._number(nap)):
            return found[0]
        raise StoreError(self.notices.pop())

    def naps(self, profile: str | None = None, *, last: int | None = None) -> list[NapRecord]:
        """One profile's finished naps, or the `last` few of them."""
        return self._naps("profile_id = ? AND is_running = 0", self._profile_id(profile), last=last)

    def all_naps(self, *, last: int | None = None) -> list[NapRecord]:
        """Every profile's finished naps."""
        return self._naps("NOT is_running", last=last)

    def running_naps(self) -> list[NapRecord]:
        return self._naps("is_running")

    def latest_nap(self, profile: str | None = None) -> NapRecord:
        rows = self._read(
            "SELECT number FROM naps WHERE profile_id = ? AND is_running = 0 "
            "ORDER BY started_at DESC, number DESC LIMIT 1",
            self._profile_id(profile),
        )
        if not rows:
            name = self.profile(profile).name
            raise StoreError(f"Profile {name!r} has no finished nap yet. `napterm` starts one.")
        return self.nap(rows[0][0])

    def nap_counts(self) -> dict[str, int]:
        """How many finished naps each profile has."""
        sql = "SELECT count(*) FROM naps WHERE profile_id = profiles.id AND NOT is_running"
        return dict(self._read(f"SELECT name, ({sql}) FROM profiles"))

    def set_rating(self, nap: int | str, rating: Rating | None) -> None:
        with self.transaction():
            text = documents.encode(rating) if rating else None
            self._write("UPDATE naps SET rating = ? WHERE number = ?", text, self._number(nap))

    def teaching_naps(self, profile: str | None = None) -> list[NapRecord]:
        """One profile's finished naps since its learning was last reset."""
        where = "profile_id = ? AND is_running = 0 AND NOT is_forgotten"
        return self._naps(where, self._profile_id(profile))

    def teaches(self, uid: str) -> bool:
        return bool(self._read("SELECT 1 FROM naps WHERE uid = ? AND NOT is_forgotten", uid))

    def forget_naps(self, uids: Iterable[str]) -> None:
        """Hide naps from learning. They stay in the history."""
        with self.transaction():
            for uid in uids:
                self._write("UPDATE naps SET is_forgotten = 1 WHERE uid = ?", uid)

    def finished_numbers(self, naps: Iterable[int | str]) -> list[int]:
        """Refuses a nap that does not exist or is running."""
        numbers = sorted({self._number(nap) for nap in naps})
        for number in numbers:
            if self._read("SELECT 1 FROM naps WHERE number = ? AND is_running", number):
                raise StoreError(f"Nap {number} is running. End it with `napterm stop`.")
        return numbers

    def delete_naps(self, naps: Iterable[int | str]) -> None:
        with self.transaction():
            for number in self.finished_numbers(naps):
                uid = "SELECT uid FROM naps WHERE number = ?"
                self._write(f"DELETE FROM samples WHERE nap_uid = ({uid})", number)
                self._write("DELETE FROM naps WHERE number = ?", number)
        self._wipe_log()

    def _number(self, nap: int | str) -> int:
        rows = (
            self._read("SELECT number FROM naps WHERE uid = ?", nap) if isinstance(nap, str) else []
        )
        digits = str(nap)
        if not rows and digits.isdecimal() and len(digits) <= len(str(_MOST_NAPS)):
            rows = self._read("SELECT number FROM naps WHERE number = ?", int(digits))
        if not rows:
            raise StoreError(f"There is no nap {nap!r}. `napterm history` lists their numbers.")
        return int(rows[0][0])

    def _naps(self, where: str, *values: object, last: int | None = None) -> list[NapRecord]:
        rows = self._read(
            "SELECT number, uid, name, rating, record FROM naps JOIN profiles ON id = profile_id "
            f"WHERE {where} ORDER BY started_at DESC, number DESC LIMIT ?",
            *values,
            min(last or _MOST_NAPS, _MOST_NAPS),
        )
        naps = []
        for number, uid, name, rating, text in reversed(rows):
            record = documents.decode(text, NapRecord)
            if record is None or record.uid != uid:
                self.notices.append(
                    f"Nap {number} cannot be read. `napterm history delete {number}` removes it."
                )
                continue
            sleeper = record.sleeper
            if sleeper.profile.name != name:
                sleeper = replace(sleeper, profile=replace(sleeper.profile, name=str(name)))
            rating = documents.decode(rating, Rating)
            naps.append(replace(record, number=number, sleeper=sleeper, rating=rating))
        return naps
