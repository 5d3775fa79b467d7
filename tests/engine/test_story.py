import asyncio

import pytest


@pytest.mark.parametrize(("limit_min", "phase"), [(30, "waiting"), (2.05, "ringing")])
async def test_the_story_outlasts_a_restart(rig, limit_min, phase):
    await rig.start(["sim:1"], limit_min=limit_min)
    await rig.skip(125)
    before = rig.engine.live().story
    assert len(before.sleep) == len(before.heart_bpm) == len(before.spectrum) == 4
    await rig.restart(down_s=1)
    async with asyncio.timeout(10):
        while not rig.engine.live().story.heart_bpm:
            await asyncio.sleep(0)
    assert (rig.engine.phase, rig.engine.live().story) == (phase, before)
