"""The little that the dashboard reads from the database. It carries on without it."""

from dataclasses import dataclass

from napterm.errors import NaptermError
from napterm.model.sleeper import Profile


@dataclass(frozen=True)
class Stored:
    profile: Profile | None = None
    first_run: bool = False


def read_stored() -> Stored:
    """This may wait for a lock, so call it in a thread."""
    from napterm.history.first_run import is_first_run
    from napterm.store.store import Store

    try:
        with Store.open() as store:
            return Stored(store.profile(), is_first_run(store))
    except (NaptermError, OSError):
        return Stored()  # the engine's warnings say what is wrong with it
