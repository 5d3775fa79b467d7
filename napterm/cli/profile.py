"""Show and edit the people who nap here. Each has their own settings, naps and learning."""

import argparse
import shlex
import time
from dataclasses import replace

from napterm.cli import console, output
from napterm.errors import UsageError
from napterm.history.learned import learned_by
from napterm.history.ratings import RESET_KEEPS, reset_learning
from napterm.history.settings import SETTINGS, parse_name
from napterm.model.sleeper import Profile
from napterm.store.store import Store
from napterm.tui.drawing.setup.profile import PROFILE_COLUMNS, profile_cells, profile_page
from napterm.tui.drawing.table import table
from napterm.wording import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example: napterm profile edit --nap 25 --limit 45"
    parser.add_argument("--json", action="store_true", help="print JSON, one line a profile")
    parser.set_defaults(action=_list)
    actions = parser.add_subparsers(metavar="ACTION")
    for action, meaning in (
        (_list, "list the profiles (the default)"),
        (_show, "show a profile's settings, and what has been learned"),
        (_create, "add a profile"),
        (_edit, "change a profile's settings or name"),
        (_switch, "make a profile the current one"),
        (_reset, "forget what has been learned from a profile's naps"),
        (_delete, "delete a profile with its naps"),
    ):
        own = actions.add_parser(
            action.__name__[1:], help=meaning, description=f"{meaning.capitalize()}."
        )
        own.set_defaults(action=action)
        if action in (_create, _switch, _delete):
            own.add_argument("name", metavar="NAME")
        elif action is not _list:
            own.add_argument("name", nargs="?", metavar="NAME", help="default: the current one")
        if action is _edit:
            own.add_argument("--rename", metavar="NAME", help="A new name. It keeps its naps.")
        if action in (_create, _edit):
            own.usage = f"%(prog)s {'NAME' if action is _create else '[NAME]'} [OPTIONS]"
            _add_settings(own)
        if action in (_reset, _delete):
            own.add_argument("-y", "--yes", action="store_true", help="do not ask")
        own.add_argument(
            "--json", action="store_true", default=argparse.SUPPRESS, help="print JSON"
        )


def run(args: argparse.Namespace) -> int:
    with console.opened_store() as store:
        args.action(store, args)
    return 0


def _add_settings(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    for setting in SETTINGS:
        flag, key = f"--{setting.flag}", setting.key
        if setting.is_switch:
            on_or_off = argparse.BooleanOptionalAction
            add(flag, dest=key, action=on_or_off, help=setting.meaning)
        else:
            meaning = f"{setting.meaning} Give {setting.allowed}."
            if "on" in setting.choices:  # these are also spelled as `start` spells them
                add(flag, dest=key, nargs="?", const="on", metavar="WHEN", help=meaning)
                off = f"The same as {flag} off."
                add(f"--no-{setting.flag}", dest=key, action="store_const", const="off", help=off)
            else:
                add(flag, dest=key, metavar="N" if setting.span else "NAME", help=meaning)


def _with_settings(profile: Profile, args: argparse.Namespace) -> Profile:
    for setting in SETTINGS:
        if (given := getattr(args, setting.key)) is not None:
            profile = setting.applied(profile, given if setting.is_switch else setting.parse(given))
    return profile


def _keys(store: Store, profile: Profile) -> dict[str, object]:
    current = profile.name == store.profile().name
    return {**vars(profile), "current": current, "naps": store.nap_counts()[profile.name]}


def _list(store: Store, args: argparse.Namespace) -> None:
    if args.json:
        output.show_json(_keys(store, profile) for profile in store.profiles())
        return
    current, counts = store.profile().name, store.nap_counts()
    rows = [profile_cells(p, counts[p.name], current=p.name == current) for p in store.profiles()]
    console.show(table(PROFILE_COLUMNS, rows, console.page_width()))


def _show(store: Store, args: argparse.Namespace) -> None:
    profile, learned = store.profile(args.name), learned_by(store, args.name, time.time())
    if args.json:
        output.show_json([{**_keys(store, profile), "learned": learned}])
    else:
        console.show(profile_page(profile, learned, console.page_width()))


def _create(store: Store, args: argparse.Namespace) -> None:
    profile = _with_settings(Profile(parse_name(args.name)), args)
    store.add_profile(profile)
    switch = f"napterm profile switch {shlex.quote(profile.name)}"
    message = f"Added {profile.name!r}. `{switch}` makes it the current profile."
    output.tell(args.json, message, **_keys(store, profile))


def _edit(store: Store, args: argparse.Namespace) -> None:
    given = [setting for setting in SETTINGS if getattr(args, setting.key) is not None]
    if not given and args.rename is None:
        raise UsageError("Say what to change, as in --nap 25. --help lists the settings.")
    with store.transaction():
        before = store.profile(args.name)
        name = before.name if args.rename is None else parse_name(args.rename)
        profile = _with_settings(replace(before, name=name), args)
        store.update_profile(before.name, profile)
    changes = [f"{setting.label.lower().rstrip('?')} {setting.shown(profile)}" for setting in given]
    changes += [f"renamed from {before.name!r}"] * (name != before.name)
    message = f"Profile {name!r}: {', '.join(changes) or 'unchanged'}."
    if store.running_naps():
        message += " A nap that is running keeps the settings it began with."
    output.tell(args.json, message, **_keys(store, profile))


def _switch(store: Store, args: argparse.Namespace) -> None:
    store.switch_profile(args.name)
    profile = store.profile()
    output.tell(args.json, f"The current profile is {profile.name!r}.", **_keys(store, profile))


def _reset(store: Store, args: argparse.Namespace) -> None:
    name = store.profile(args.name).name
    console.confirm(f"Forget what was learned about {name!r}? {RESET_KEEPS}", agreed=args.yes)
    reset_learning(store, name)
    output.tell(args.json, f"Learning starts afresh for {name!r}.", name=name)


def _delete(store: Store, args: argparse.Namespace) -> None:
    name = store.profile(args.name).name
    store.refuse_napping(name)
    naps = counted(store.nap_counts()[name], "nap")
    console.confirm(f"Delete profile {name!r} and its {naps} for good?", agreed=args.yes)
    store.delete_profile(name)
    message = f"Deleted {name!r} and its {naps}. The current profile is {store.profile().name!r}."
    output.tell(args.json, message, name=name)
