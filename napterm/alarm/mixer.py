"""Asks the sound server whether its default output is one that nobody would hear.

A player reports success on a muted output, and on the dummy that stands in for a missing speaker.
"""

import re
import shutil
import subprocess

_DUMMY = "The sound goes to a dummy output, so the alarm will not be heard. Connect a speaker."
_MUTED = "The sound is muted, so the alarm will not be heard. Turn it up with `alsamixer`."
# For PipeWire, then PulseAudio: each question, a bad answer, and what that means.
_QUESTIONS = {
    "wpctl": (
        ("inspect @DEFAULT_AUDIO_SINK@", r"auto_null", _DUMMY),
        ("get-volume @DEFAULT_AUDIO_SINK@", r"MUTED|Volume: 0\.00", _MUTED),
    ),
    "pactl": (
        ("get-default-sink", r"auto_null", _DUMMY),
        ("get-sink-mute @DEFAULT_SINK@", r"Mute: yes", _MUTED),
    ),
}


def silent_output() -> str | None:
    """The problem and its cure, if one can be seen. This may take a few seconds."""
    for program, questions in _QUESTIONS.items():
        for words, bad, problem in questions if shutil.which(program) else ():
            if re.search(bad, _ask(program, *words.split())):
                return problem
    return None


def _ask(*command: str) -> str:
    try:
        return subprocess.run(
            ["env", "LC_ALL=C", *command], capture_output=True, timeout=1
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        return ""
