"""The people who nap here, and what has been learned about each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from napterm.errors import UsageError
from napterm.history.learned import Learned, learned_by
from napterm.history.ratings import RESET_KEEPS, reset_learning
from napterm.history.settings import parse_name
from napterm.model.sleeper import Profile
from napterm.store.store import Store
from napterm.tui.drawing.lines import Line
from napterm.tui.keys import bindings_for
from napterm.tui.pages.parts import Box, in_columns, table
from napterm.tui.pages.profile import PROFILE_COLUMNS, changed_lines, learned_lines, profile_cells
from napterm.tui.screens.dialogs import Ask, Confirm
from napterm.tui.screens.profiles_edit import EditProfileScreen
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.scrolling import Rows
from napterm.wording import counted

_NEED_PEOPLE = ("edit", "add", "reset", "delete")


@dataclass(frozen=True)
class _Person:
    profile: Profile
    naps: int
    current: bool
    learned: Learned


class ProfilesScreen(StoredScreen):
    BINDINGS = bindings_for("profiles")

    def __init__(self) -> None:
        self._rows = Rows(self._draw_rows)
        super().__init__("Profiles", self._rows, Canvas(self._draw_details))
        self._people: list[_Person] = []

    def on_mount(self) -> None:
        self._read()

    def on_resize(self) -> None:
        if self._people:
            self._rows.styles.height = min(len(self._people) + 2, max(3, self.size.height // 3))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "switch":
            return len(self._people) > 1
        return bool(self._people) or action not in _NEED_PEOPLE

    def action_switch(self) -> None:
        name = self._marked().profile.name

        def switched(_: None) -> None:
            self.notify(f"The current profile is {name}.")
            if self.is_active:
                self.dismiss()

        self.change(lambda store: store.switch_profile(name), switched)

    def action_edit(self) -> None:
        editor = EditProfileScreen(self._marked().profile)
        self.app.push_screen(editor, lambda _: self._read(editor.profile.name))

    def action_add(self) -> None:
        def named(name: str | None) -> None:
            if name:
                self._change(lambda store: store.add_profile(Profile(name)), name)

        self.app.push_screen(Ask("A new profile", "Whose is it?", self._parse_new_name), named)

    def action_reset(self) -> None:
        name = self._marked().profile.name
        reset = partial(self._change, lambda store: reset_learning(store, name), name)
        self.app.push_screen(Confirm(f"Forget what was learned about {name}?", RESET_KEEPS, reset))

    def action_delete(self) -> None:
        name, naps = self._marked().profile.name, counted(self._marked().naps, "nap")
        delete = partial(self._change, lambda store: store.delete_profile(name), None)
        detail = f"The profile and its {naps} go for good."
        self.app.push_screen(Confirm(f"Delete {name}?", detail, delete))

    def _parse_new_name(self, text: str) -> str:
        name = parse_name(text)
        if any(person.profile.name.casefold() == name.casefold() for person in self._people):
            raise UsageError("That name is taken. Choose another.")
        return name

    def _read(self, marked: str | None = None) -> None:
        self.read(self._list, partial(self._take, marked))

    def _change(self, job: Callable[[Store], None], marked: str | None) -> None:
        self.change(job, lambda _: self._read(marked))

    def _list(self, store: Store) -> list[_Person]:
        current, counts, now_at = store.profile(), store.nap_counts(), self.dashboard.clock()
        return [
            _Person(p, counts[p.name], p == current, learned_by(store, p.name, now_at))
            for p in store.profiles()
        ]

    def _take(self, marked: str | None, people: list[_Person]) -> None:
        self._people = people
        ranks = [(person.profile.name == marked, person.current) for person in people]
        self._rows.fill(len(people), ranks.index(max(ranks)))
        self.on_resize()

    def _marked(self) -> _Person:
        return self._people[self._rows.marked]

    def _draw_rows(self, width: int, indexes: range) -> list[Line]:
        if not self._people:
            return self.waiting(width)
        cells = [profile_cells(p.profile, p.naps, current=p.current) for p in self._people]
        heading, *rows = table(PROFILE_COLUMNS, cells, width)
        return [heading, *(rows[index] for index in indexes)]

    def _draw_details(self, width: int, height: int) -> list[Line]:
        if not self._people:
            return []
        person = self._marked()
        boxes = [
            Box("Learned", partial(learned_lines, person.learned)),
            Box("Settings", partial(changed_lines, person.profile)),
        ]
        return in_columns(boxes, width)
