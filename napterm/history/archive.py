"""All that the dashboard reads from the store, or changes in it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from napterm.history import ratings
from napterm.history.learned import Learned, learned_by
from napterm.model.naps import NapRecord, Rating
from napterm.model.sleeper import Profile
from napterm.model.story import Story
from napterm.store.store import Store

if TYPE_CHECKING:
    from napterm.history.report import Report

T = TypeVar("T")


@dataclass(frozen=True)
class Person:
    profile: Profile
    naps: int
    current: bool
    learned: Learned


class Archive:
    """Get one from `with_archive`. Where no profile is named, the current one is meant."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.nap, self.naps, self.delete_naps = store.nap, store.naps, store.delete_naps
        self.profile, self.add_profile = store.profile, store.add_profile
        self.switch_profile, self.delete_profile = store.switch_profile, store.delete_profile

    def nap_count(self) -> int:
        return self._store.nap_counts()[self.profile().name]

    def usual_latency_s(self, now_at: float) -> float:
        return ratings.sleeper_for(self._store, None, now_at).fusion.usual_latency_s

    def report(self, uid: str) -> "Report":
        from napterm.history.report import report_nap  # this loads numpy

        return report_nap(self._store, self.nap(uid))

    def story(self, nap: NapRecord) -> Story:
        from napterm.history.story import story_of  # this loads numpy

        return story_of(nap, self._store.samples(nap.uid))

    def amend_rating(self, uid: str, changes: dict[str, Any], now_at: float) -> str:
        """Change some fields of a nap's rating, and say in one sentence what that did."""
        rating = replace(self.nap(uid).rating or Rating(), **changes)
        return ratings.rate_nap(self._store, uid, rating, now_at)

    def people(self, now_at: float) -> list[Person]:
        current, counts = self.profile(), self._store.nap_counts()
        return [
            Person(p, counts[p.name], p == current, learned_by(self._store, p.name, now_at))
            for p in self._store.profiles()
        ]

    def edit_profile(self, name: str | None, edit: Callable[[Profile], Profile]) -> Profile:
        with self._store.transaction():  # on what is stored, which a command may have changed
            profile = edit(self.profile(name))
            self._store.update_profile(name, profile)
        return profile

    def reset_learning(self, name: str) -> None:
        ratings.reset_learning(self._store, name)


def with_archive(job: Callable[[Archive], T]) -> tuple[T, list[str]]:
    """What `job` gives, and any notices of damage. It may wait for a lock."""
    with Store.open() as store:
        return job(Archive(store)), store.notices
