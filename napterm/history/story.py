"""The story of a stored nap."""

from collections.abc import Sequence
from dataclasses import replace

from napterm.history.summary import watched_s
from napterm.model.naps import NapRecord
from napterm.model.samples import Block
from napterm.model.story import Story
from napterm.nap.nap import replay
from napterm.nap.storyteller import Storyteller


def story_of(nap: NapRecord, blocks: Sequence[Block]) -> Story:
    """Its detector goes through the samples again, with no alarm to stop it."""
    if not blocks or not (end_s := watched_s(nap)):
        return Story()
    plan = replace(nap.plan, smart_wake=False, wake_window_s=0, nap_s=end_s + 1, limit_s=end_s + 1)
    watch = replay(plan, nap.sleeper, blocks, nap.outcome.awake_s, until_s=end_s).watch
    teller = Storyteller(blocks)
    teller.advance(end_s)
    return teller.story(watch.chances())
