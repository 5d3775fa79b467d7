"""The people who nap here, and what has been learned about each."""

from collections.abc import Callable
from functools import partial

from napterm.errors import UsageError
from napterm.history.archive import Archive, Person
from napterm.history.ratings import RESET_KEEPS
from napterm.history.settings import parse_name
from napterm.model.sleeper import Profile
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line
from napterm.tui.drawing.setup.profile import PROFILE_COLUMNS, profile_cells, profile_in_brief
from napterm.tui.drawing.table import table
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Ask, Confirm
from napterm.tui.screens.setup.edit_profile import EditProfileScreen
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.canvas import Canvas
from napterm.tui.widgets.scrolling import Rows
from napterm.wording import counted

_NEED_PEOPLE = ("edit", "add", "reset", "delete")


class ProfilesScreen(StoredScreen):
    BINDINGS = bindings_for("profiles")
    heading = "Profiles"

    def __init__(self, dashboard: Dashboard) -> None:
        self._rows = Rows(self._draw_rows)
        super().__init__(dashboard, self._rows, Canvas(self._draw_details))
        self._people: list[Person] = []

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

        self.change(lambda archive: archive.switch_profile(name), switched)

    def action_edit(self) -> None:
        editor = EditProfileScreen(self.dashboard, self._marked().profile)
        self.app.push_screen(editor, lambda _: self._read(editor.profile.name))

    def action_add(self) -> None:
        self.app.push_screen(Ask("A new profile", "Whose is it?", self._add))

    def action_reset(self) -> None:
        name = self._marked().profile.name
        reset = partial(self._change, lambda archive: archive.reset_learning(name), name)
        self.app.push_screen(Confirm(f"Forget what was learned about {name}?", RESET_KEEPS, reset))

    def action_delete(self) -> None:
        name, naps = self._marked().profile.name, counted(self._marked().naps, "nap")
        delete = partial(self._change, lambda archive: archive.delete_profile(name), None)
        detail = f"The profile and its {naps} go for good."
        self.app.push_screen(Confirm(f"Delete {name}?", detail, delete))

    def _add(self, text: str) -> None:
        name = parse_name(text)
        if any(person.profile.name.casefold() == name.casefold() for person in self._people):
            raise UsageError("That name is taken. Choose another.")
        self._change(lambda archive: archive.add_profile(Profile(name)), name)

    def _read(self, marked: str | None = None) -> None:
        self.read(
            lambda archive: archive.people(self.dashboard.clock()), partial(self._take, marked)
        )

    def _change(self, job: Callable[[Archive], None], marked: str | None) -> None:
        self.change(job, lambda _: self._read(marked))

    def _take(self, marked: str | None, people: list[Person]) -> None:
        self._people = people
        ranks = [(person.profile.name == marked, person.current) for person in people]
        self._rows.fill(len(people), ranks.index(max(ranks)))
        self.on_resize()

    def _marked(self) -> Person:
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
        return profile_in_brief(person.profile, person.learned, width)
