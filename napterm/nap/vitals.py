"""What learning and statistics need to know of a nap's samples."""

import math
from collections.abc import Iterable

from napterm.model import samples
from napterm.model.naps import Outcome, Vitals
from napterm.model.samples import Block
from napterm.signals.exertion import not_at_rest
from napterm.signals.heart import RESTING_SPAN_S, Heart, median_bpm
from napterm.signals.hrv import SDNN_SPAN_S, variability
from napterm.signals.motion import Movement
from napterm.signals.recent import Skin

_SHORTEST_SLEEP_S = 120.0


def measure(blocks: Iterable[Block], outcome: Outcome) -> Vitals:
    """Awake values come from the nap's first minutes, and sleeping ones from onset to the alarm.

    Minutes in which the pulse was not at rest give no awake values.
    """
    end_s = next((s for s in (outcome.alarm_s, outcome.ended_s) if s is not None), math.inf)
    onset_s = end_s if outcome.onset_s is None else outcome.onset_s
    kept = samples.merged(block for block in blocks if not isinstance(block, samples.Eeg))
    end_s = min(end_s, max(map(samples.last_s, kept), default=0.0))
    worn = Skin().worn(kept)
    heart = Heart(math.inf)
    heart.add(end_s, worn)
    rates = heart.rates()
    exerted_s = min(
        (rate.time_s[not_at_rest(rate)].min(initial=math.inf) for rate in rates), default=math.inf
    )
    awake_bpm = median_bpm(rates, -math.inf, min(RESTING_SPAN_S, onset_s))
    first_beats = heart.beats(-math.inf, min(SDNN_SPAN_S, onset_s))
    awake = filter(None, (variability(beats.values) for beats in first_beats))
    awake_sdnn_ms = max((found.sdnn_ms for found in awake), default=None)
    sleeping_bpm = still_share = None
    if end_s - onset_s >= _SHORTEST_SLEEP_S:
        sleeping_bpm = median_bpm(rates, onset_s, end_s)
        movement = Movement(end_s - onset_s)
        movement.add(end_s, worn)
        still_share = movement.still_share()
    return Vitals(
        awake_bpm=awake_bpm if exerted_s > RESTING_SPAN_S else None,
        sleeping_bpm=sleeping_bpm,
        awake_sdnn_ms=awake_sdnn_ms if exerted_s > SDNN_SPAN_S else None,
        sleeping_still_share=still_share,
    )
