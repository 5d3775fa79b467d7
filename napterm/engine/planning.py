"""Settles who is napping."""

from napterm.engine.store_thread import StoreThread
from napterm.errors import NaptermError
from napterm.history.ratings import sleeper_for
from napterm.model.sleeper import DEFAULT_PROFILE, Profile, Sleeper
from napterm.store.store import Store, StoreError


async def find_sleeper(
    store_thread: StoreThread, name: str | None, now_at: float
) -> tuple[Sleeper, list[str]]:
    """A store that fails gives the default settings, and a warning."""
    try:
        return await store_thread.call(lambda store: _sleeper(store, name, now_at), 4), []
    except StoreError as error:
        note = f"This nap uses the default settings. {error}"
        return Sleeper(Profile(name or DEFAULT_PROFILE)), [note]


def _sleeper(store: Store, name: str | None, now_at: float) -> Sleeper:
    if name is not None and not store.has_profile(name):
        raise NaptermError(f"There is no profile {name!r}. `napterm profile` lists them.")
    try:
        return sleeper_for(store, name, now_at)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise StoreError(
            f"Learning failed ({error!r}). `napterm profile reset` clears it."
        ) from error
