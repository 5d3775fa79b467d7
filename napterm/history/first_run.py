"""Whether to greet a new user."""

from napterm.model.sleeper import Profile
from napterm.store.store import Store

_ASKED = "first_run_asked"


def is_first_run(store: Store) -> bool:
    """True until the questions have been asked, a profile edited or a nap begun."""
    untouched = store.setting(_ASKED) is None and store.profiles() == [Profile()]
    return untouched and not any(store.nap_counts().values()) and not store.running_naps()


def end_first_run(store: Store) -> None:
    store.set_setting(_ASKED, "yes")
