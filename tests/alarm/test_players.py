import asyncio

import psutil
import pytest

from napterm.alarm import players, tone
from tools.bedside import has_ended, wait_for


async def test_a_file_that_is_no_wav_goes_to_the_player_as_it_is(home, speaker):
    (home / "birds.ogg").write_bytes(b"OggS")
    clip = tone.own_sound(home / "birds.ogg", 60)
    speaker.faults = {"pw-play": "fails"}
    played = [await players.play(players.Route(p), clip, 1) for p in players.PLAYERS[::2]]
    assert played == [False, False]  # aplay would play it as noise, so it is not asked
    assert speaker.commands == [["pw-play", "--volume", "1.000", str(home / "birds.ogg")]]


async def test_a_program_that_overruns_dies_with_its_children(home, clock):
    note = home / "pid"
    running = asyncio.create_task(
        players.run(["sh", "-c", f"sleep 600 & echo $! >{note}; wait"], 99)
    )
    await asyncio.to_thread(wait_for, lambda: note.exists() and note.read_text())
    child = psutil.Process(int(note.read_text()))
    await clock.skip(100, 100)
    with pytest.raises(TimeoutError):
        await running
    assert await asyncio.to_thread(wait_for, lambda: has_ended(child))
