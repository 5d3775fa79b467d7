"""Real headset recordings that `fusion` was not fitted on."""

import pytest

from napterm.model import samples
from napterm.model.samples import Eeg
from napterm.recordings.read import read_recording
from tests.detection.fusion.sleepers import run


@pytest.mark.parametrize("cut_s", [0, 420])
def test_a_neurosky_sleeper_is_found_between_minutes_15_and_25(corpus, cut_s):
    blocks = read_recording(str(corpus / "captures/tgam-sleep.edf")).blocks
    rest = [samples.shifted(samples.split(block, cut_s)[1], -cut_s) for block in blocks]
    assert 15 * 60 <= run(rest, limit_s=3000).outcome.onset_s + cut_s <= 25 * 60


@pytest.mark.parametrize("raw", [True, False])
@pytest.mark.parametrize("number", [1, 2])
def test_waking_mindwave_wearers_are_not(corpus, number, raw):
    blocks = read_recording(str(corpus / f"captures/mindwave-awake-{number}.bin")).blocks
    nap = run([block for block in blocks if raw or not isinstance(block, Eeg)])
    assert nap.outcome.detected_s is None
    assert any(moment.depth for moment in nap.watch.timeline)
