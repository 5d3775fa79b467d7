"""What a profile's naps have taught, as the values now in force."""

from dataclasses import dataclass

from napterm.detection.classic_settings import classic_settings
from napterm.detection.learning import learning_statistics
from napterm.history.ratings import sleeper_for
from napterm.store.store import Store


@dataclass(frozen=True)
class Learned:
    """`naps` and `rated` count those that teach. The `classic_` values include the settings."""

    naps: int
    rated: int
    week_resting_bpm: float | None
    week_sdnn_ms: float | None
    fusion_latency_s: float | None
    fusion_bias_s: float
    classic_threshold_percent: float
    classic_confirmation_s: float
    classic_still_percent: float


def learned_by(store: Store, profile_name: str | None, now_at: float) -> Learned:
    sleeper = sleeper_for(store, profile_name, now_at)
    counts = learning_statistics(store.teaching_naps(profile_name))
    classic = classic_settings(sleeper)
    return Learned(
        counts.naps,
        counts.rated,
        sleeper.week_resting_bpm,
        sleeper.week_sdnn_ms,
        sleeper.fusion.latency_s,
        sleeper.fusion.bias_s,
        classic.threshold_percent,
        classic.confirmation_s,
        classic.still_percent,
    )
