"""The store's profiles, with their imported baselines."""

from collections.abc import Iterable
from dataclasses import replace

from napterm.model.sleeper import DEFAULT_PROFILE, Baseline, Profile
from napterm.store import documents
from napterm.store.database import Database
from napterm.store.errors import StoreError
from napterm.wording import plain


class ProfileTables(Database):
    """Wherever a name is asked for, None means the current profile. Letter case is ignored."""

    def profile(self, name: str | None = None) -> Profile:
        sql = "SELECT name, settings FROM profiles WHERE id = ?"
        return self._profile(*self._read(sql, self._profile_id(name))[0])

    def profiles(self) -> list[Profile]:
        rows = self._read("SELECT name, settings FROM profiles ORDER BY name")
        return [self._profile(*row) for row in rows]

    def has_profile(self, name: str) -> bool:
        return self._find_profile(name) is not None

    def add_profile(self, profile: Profile) -> None:
        with self.transaction():
            self._refuse_taken(profile.name)
            sql = "INSERT INTO profiles (name, settings) VALUES (?, ?)"
            self._write(sql, profile.name, documents.encode(profile, without=("name",)))

    def update_profile(self, name: str | None, profile: Profile) -> None:
        """A new `profile.name` renames it, and it keeps its naps."""
        with self.transaction():
            profile_id = self._profile_id(name)
            self._refuse_taken(profile.name, unless_id=profile_id)
            settings = documents.encode(profile, without=("name",))
            sql = "UPDATE profiles SET name = ?, settings = ? WHERE id = ?"
            self._write(sql, profile.name, settings, profile_id)

    def switch_profile(self, name: str) -> None:
        with self.transaction():
            self._write("UPDATE profiles SET is_current = (id = ?)", self._profile_id(name))

    def delete_profile(self, name: str) -> None:
        """Its naps go with it. The last profile leaves an empty default one in its place."""
        with self.transaction():
            self.refuse_napping(name)
            profile_id = self._profile_id(name)
            naps = "SELECT uid FROM naps WHERE profile_id = ?"
            self._write(f"DELETE FROM samples WHERE nap_uid IN ({naps})", profile_id)
            self._write("DELETE FROM profiles WHERE id = ?", profile_id)
            self._profile_id(None)
        self._wipe_log()

    def refuse_napping(self, name: str) -> None:
        sql = "SELECT 1 FROM naps WHERE profile_id = ? AND is_running"
        if self._read(sql, self._profile_id(name)):
            raise StoreError(f"Profile {name!r} has a nap running. End it with `napterm stop`.")

    def baselines(self, name: str | None = None) -> list[Baseline]:
        sql = "SELECT at, resting_bpm, sdnn_ms FROM baselines WHERE profile_id = ? ORDER BY at"
        return [Baseline(*row) for row in self._read(sql, self._profile_id(name))]

    def add_baselines(self, name: str | None, baselines: Iterable[Baseline]) -> None:
        """A time that is already stored takes the new values, and keeps those not given."""
        with self.transaction():
            profile_id = self._profile_id(name)
            for baseline in baselines:
                self._write(
                    "INSERT INTO baselines VALUES (?, ?, ?, ?) ON CONFLICT (profile_id, at) DO "
                    "UPDATE SET resting_bpm = coalesce(excluded.resting_bpm, resting_bpm), "
                    "sdnn_ms = coalesce(excluded.sdnn_ms, sdnn_ms)",
                    *(profile_id, baseline.at, baseline.resting_bpm, baseline.sdnn_ms),
                )

    def _profile_id(self, name: str | None) -> int:
        if name is None:
            current = "SELECT id FROM profiles ORDER BY is_current DESC, id LIMIT 1"
            if not self._read(current):
                self._write("INSERT OR IGNORE INTO profiles (name) VALUES (?)", DEFAULT_PROFILE)
            return int(self._read(current)[0][0])
        if (profile_id := self._find_profile(name)) is None:
            names = ", ".join(plain(profile.name) for profile in self.profiles())
            raise StoreError(
                f"There is no profile {name!r}. Use one of: {names}; or add it with "
                "`napterm profile create`."
            )
        return profile_id

    def _find_profile(self, name: str) -> int | None:
        # SQLite's NOCASE knows only ASCII.
        rows = self._read("SELECT id, name, name = ? FROM profiles", name)
        wanted = name.casefold()
        return next((id_ for id_, own, same in rows if same or str(own).casefold() == wanted), None)

    def _refuse_taken(self, name: str, unless_id: int | None = None) -> None:
        if self._find_profile(name) not in (None, unless_id):
            taken = self.profile(name).name
            raise StoreError(f"There is already a profile {taken!r}. Choose another name.")

    def _profile(self, name: str, settings: str) -> Profile:
        profile = documents.decode(settings, Profile)
        if profile is None:
            self.notices.append(
                f"The settings of profile {name!r} cannot be read, so the defaults are used. "
                "Set them again with `napterm profile edit`."
            )
        return replace(profile or Profile(), name=str(name))
