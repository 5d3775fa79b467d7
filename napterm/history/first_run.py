"""Whether to greet a new user."""

from napterm.model.sleeper import Profile
from napterm.store.store import Store

_ASKED = "first_run_asked"


def is_first_run(store: Store) -> bool:
    """True until the questions have been asked, a profile edited or a nap begun."""
    untouched = store.profiles() == [Profile()] and not any(store.nap_counts().values())
    return untouched and store.setting(_ASKED) is None and not store.running_naps()


def end_first_run(store: Store) -> None:
    store.set_setting(_ASKED, "yes")
