"""The last few minutes of each signal, reduced to what a dashboard draws."""

from collections import deque

import numpy as np

from napterm.model import samples
from napterm.model.bands import EIGHT_BANDS
from napterm.model.devices import Axes, Vector
from napterm.model.samples import Bands, Beats, Block, Eeg, Floats, HeartRate, Motion
from napterm.model.status import Live
from napterm.model.story import Story
from napterm.signals.bands import band_shares
from napterm.signals.hrv import rmssd_ms
from napterm.signals.posture import posture_of

_BIN_S = 5.0
_BINS = 120
_BAND_ROWS = 40
_TRACE_SAMPLES = 2000
_TRACE_PAIRS = 200
_STALE_S = 15.0
_BANDS_STALE_S = 75.0  # some files hold one row for each 30 s


class _Bins:
    """The count, sum and sum of squares of the samples in each recent bin."""

    def __init__(self) -> None:
        self._sums: dict[int, tuple[int, Floats, Floats]] = {}

    def add(self, time_s: Floats, values: Floats) -> None:
        index = (time_s // _BIN_S).astype(int)
        for key in dict.fromkeys(index.tolist()):
            part = values[index == key]
            count, total, squares = self._sums.get(key, (0, 0.0, 0.0))
            self._sums[key] = (count + len(part), total + part.sum(0), squares + (part**2).sum(0))
        while len(self._sums) > _BINS:
            del self._sums[next(iter(self._sums))]

    def means(self, now: float) -> tuple[float | None, ...]:
        return tuple(s and round(float(s[1][0]) / s[0], 1) for s in self._recent(now))

    def spreads(self, now: float) -> tuple[float | None, ...]:
        """The root mean square about each bin's mean. For acceleration, that removes gravity."""
        return tuple(s and round(_spread(*s), 4) for s in self._recent(now))

    def _recent(self, now: float) -> list[tuple[int, Floats, Floats] | None]:
        last = int(now // _BIN_S)
        if last not in self._sums:  # its samples may be on their way
            last -= 1
        recent = [self._sums.get(key) for key in range(last - _BINS + 1, last + 1)]
        return recent if any(recent) else []


class LiveCharts:
    """Where two devices give one signal, it follows the first until that falls silent."""

    def __init__(self) -> None:
        self._latest: dict[type, Block] = {}
        self._gravity: dict[str, tuple[float, Vector]] = {}
        self._heart, self._motion = _Bins(), _Bins()
        self._rr_ms: deque[float] = deque(maxlen=300)
        self._raw = np.zeros(0, np.float32)
        self._unanalysed = 0
        self._fft_rows: deque[tuple[float, ...]] = deque(maxlen=_BAND_ROWS)
        self._device_rows: deque[tuple[float, ...]] = deque(maxlen=_BAND_ROWS)

    def add(self, block: Block) -> None:
        if not samples.size(block):
            return
        now = samples.last_s(block)
        if isinstance(block, Motion) and block.gravity:
            x, y, z = block.xyz_g[block.time_s > now - 1].mean(axis=0).tolist()
            self._gravity[block.source] = (now, (x, y, z))
        followed = self._fresh(type(block), now)
        if followed and followed.source != block.source:
            return
        self._latest[type(block)] = block
        match block:
            case HeartRate():
                self._heart.add(block.time_s[block.bpm > 0], block.bpm[block.bpm > 0, None])
            case Beats():
                self._rr_ms.extend(block.rr_ms.tolist())
                if not self._fresh(HeartRate, now):
                    real = block.rr_ms > 0
                    self._heart.add(block.time_s[real], 60000 / block.rr_ms[real, None])
            case Motion():
                self._motion.add(block.time_s, block.xyz_g)
            case Bands():
                self._device_rows.extend(_rows(block.power[-_BAND_ROWS:]))
            case Eeg():
                self._add_eeg(block)

    def drop(self, source: str) -> None:
        """Forget the signals that a device was giving, so that their panels give up their room."""
        gone = {kind for kind, block in self._latest.items() if block.source == source}
        self._latest = {kind: block for kind, block in self._latest.items() if kind not in gone}
        self._gravity.pop(source, None)
        if not {HeartRate, Beats} & self._latest.keys():
            self._heart = _Bins()
        if Beats in gone:
            self._rr_ms.clear()
        if Motion in gone:
            self._motion = _Bins()
        if Bands in gone:
            self._device_rows.clear()
        if Eeg in gone:
            self._raw = self._raw[:0]
            self._fft_rows.clear()

    def gravity(self, source: str, now: float) -> Vector | None:
        seen, gravity = self._gravity.get(source, (now, None))
        return gravity if now - seen < _STALE_S else None

    def live(self, now: float, axes: dict[str, Axes], story: Story) -> Live:
        heart_bpm = self._heart.means(now)
        heart, motion = self._fresh(HeartRate, now), self._fresh(Motion, now)
        beats, eeg = self._fresh(Beats, now), self._fresh(Eeg, now)
        bands = self._fresh(Bands, now, _BANDS_STALE_S)
        bpm = heart_bpm[-1] if beats and heart_bpm else None
        if isinstance(heart, HeartRate):
            bpm = float(heart.bpm[-1]) or None
        names: tuple[str, ...] = ()
        rows: tuple[tuple[float, ...], ...] = ()
        origin = posture = None
        if motion and (gravity := self.gravity(motion.source, now)):
            posture = str(posture_of(gravity, axes.get(motion.source)))
        if eeg:
            names, rows, origin = EIGHT_BANDS, tuple(self._fft_rows), "fft"
        elif isinstance(bands, Bands):
            rows = tuple(row for row in self._device_rows if len(row) == len(bands.names))
            names, origin = bands.names, "device"
        return Live(
            bpm=bpm,
            heart_bpm=heart_bpm,
            rmssd_ms=rmssd_ms(np.array(self._rr_ms)) if beats else None,
            motion_g=self._motion.spreads(now),
            posture=posture,
            band_names=names,
            bands=rows,
            bands_from=origin,
            eeg_uv=self._trace() if eeg else (),
            story=story,
        )

    def _fresh(self, kind: type, now: float, stale_s: float = _STALE_S) -> Block | None:
        block = self._latest.get(kind)
        return block if block and now - samples.last_s(block) < stale_s else None

    def _add_eeg(self, block: Eeg) -> None:
        second = max(round(block.rate_hz), 1)
        raw = np.concatenate([self._raw, block.microvolts])
        seconds, self._unanalysed = divmod(self._unanalysed + len(block.microvolts), second)
        end = len(raw) - self._unanalysed
        if seconds := min(seconds, _BAND_ROWS, end // second):
            whole = raw[end - seconds * second : end].reshape(seconds, second)
            self._fft_rows.extend(_rows(band_shares(whole)))
        self._raw = raw[-max(_TRACE_SAMPLES, 2 * second) :]

    def _trace(self) -> tuple[tuple[float, float], ...]:
        width = _TRACE_SAMPLES // _TRACE_PAIRS
        count = min(len(self._raw), _TRACE_SAMPLES) // width * width
        columns = self._raw[len(self._raw) - count :].astype(float).reshape(-1, width)
        lows, highs = columns.min(axis=1).round(1), columns.max(axis=1).round(1)
        return tuple(zip(lows.tolist(), highs.tolist(), strict=True))


def _spread(count: int, total: Floats, squares: Floats) -> float:
    pairs = zip(total.tolist(), squares.tolist(), strict=True)
    return float(max(sum(square / count - (t / count) ** 2 for t, square in pairs), 0) ** 0.5)


def _rows(power: Floats) -> list[tuple[float, ...]]:
    shares = np.nan_to_num(power / np.maximum(power.sum(axis=1, keepdims=True), 1e-30))
    return [tuple(row) for row in shares.round(3).tolist()]
