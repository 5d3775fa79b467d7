"""Rating an earlier nap, or correcting or undoing its rating."""

import asyncio
from contextlib import suppress
from dataclasses import replace
from typing import Any

from napterm.errors import NaptermError
from napterm.history.archive import Archive, with_archive
from napterm.model.naps import NapRecord, Rating
from napterm.tui.dashboard import Dashboard
from napterm.tui.drawing.lines import Line
from napterm.tui.drawing.rating import Rated, rating_page
from napterm.tui.keys import bindings_for
from napterm.tui.screens.dialogs import Ask
from napterm.tui.screens.rating import RatingKeys
from napterm.tui.screens.stored import StoredScreen
from napterm.tui.widgets.scrolling import Page

_HEADER_AND_FOOTER = 2


class PastRatingScreen(RatingKeys, StoredScreen):
    BINDINGS = bindings_for("past_rating")
    heading = "Rate a nap"

    def __init__(self, dashboard: Dashboard, nap: NapRecord) -> None:
        StoredScreen.__init__(self, dashboard, Page(self._write))
        self.rated, self.rating = Rated.stored(nap), nap.rating or Rating()
        self._nap = nap
        self._unsaved: dict[str, Any] = {}

    def on_mount(self) -> None:
        self.run_worker(self._read_story())

    def on_resize(self) -> None:
        self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "undo":
            return self.rating != Rating()
        return super().check_action(action, parameters)

    def action_undo(self) -> None:
        self.amend(**vars(Rating()))

    def action_note(self) -> None:
        note = self.rating.note
        self.app.push_screen(Ask("A note on this nap", "", lambda n: self.amend(note=n), note))

    def store(self, changes: dict[str, Any]) -> None:
        uid, now_at = self._nap.uid, self.dashboard.clock()
        unsaved = self._unsaved = self._unsaved | changes

        def job(archive: Archive) -> tuple[str, NapRecord]:
            overtaken = self._unsaved and unsaved is not self._unsaved  # by a held key
            return "" if overtaken else archive.amend_rating(uid, unsaved, now_at), archive.nap(uid)

        def stored(result: tuple[str, NapRecord]) -> None:
            message, self._nap = result
            if unsaved is self._unsaved or not self._unsaved:
                self.rating, self._unsaved = self._nap.rating or Rating(), {}
                self.confirm(changes, message)

        self.redraw()
        self.change(job, stored)

    def failed(self, problem: str) -> None:
        self.rating, self._unsaved, self.answer = self._nap.rating or Rating(), {}, ("", "")

    async def _read_story(self) -> None:
        """Outside the store's queue, so that no answer waits for a long nap to be gone through."""
        with suppress(NaptermError, OSError):  # the questions stand without it
            story, _ = await asyncio.to_thread(with_archive, lambda a: a.story(self._nap))
            self.rated = replace(self.rated, story=story)
            self.redraw()

    def _write(self, width: int) -> list[Line]:
        size = width + 1, self.size.height - _HEADER_AND_FOOTER
        return rating_page(self.rated, self.rating, self.answer, *size, shades=self.view.shades)
