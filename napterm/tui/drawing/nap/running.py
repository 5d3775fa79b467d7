"""The main screen during a nap: the countdown, the story so far, and the live close-ups."""

import math

from textual.geometry import Region

from napterm.model.estimate import EPOCH_S
from napterm.model.status import NapStatus
from napterm.tui.drawing.lines import middle
from napterm.tui.drawing.nap.countdown import countdown
from napterm.tui.drawing.nap.layout import WIDE, Pieces
from napterm.tui.drawing.nap.sensors import POSTURES, close_ups
from napterm.tui.drawing.nap.sky import sky
from napterm.tui.drawing.nap.standing import Standing, standing
from napterm.tui.drawing.timeline.axis import Axis, Mark
from napterm.tui.drawing.timeline.chart import lanes_of, tallest, timeline
from napterm.tui.view import View
from napterm.wording import chance

# The axis grows in steps of this much, and leaves off a far limit.
_AXIS_STEP_S = 300
_TALLEST_CLOSE_UP = 10
_ONCE_ASLEEP = "your nap, once you sleep", "your nap", "nap"
_TO_COME = "sleep to come", "to come", "nap"


def running_pieces(view: View, nap: NapStatus, area: Region) -> Pieces:
    stands, lanes = standing(view, nap), _lanes(view, nap)
    spare = area.height - 2 * len(lanes)
    digit_rows = 10 if spare >= 36 else 5 if spare >= (12 if area.width >= WIDE else 16) else 3
    top = countdown(view, nap, stands, area.width, digit_rows if view.shades else 5)
    if spare >= 12 and (digit_rows > 3 or area.height >= 22):
        top = [*[[]] * (area.height >= 22), *top, []]
    upper, area = area.split_horizontal(min(len(top), area.height))
    axis, pieces = _axis(view, nap, stands), [(upper, top)]
    if not lanes:
        return [*pieces, (area, sky(axis, *area.size, view.shades))]
    spare = area.height - 2 * len(lanes) - 3
    if lower := close_ups(view, area, min(_TALLEST_CLOSE_UP, max(spare // 2, min(spare - 1, 6)))):
        used = area.bottom - min(region.y for region, _ in lower)
        area, pieces = area.shrink((0, 0, used, 0)), pieces + lower
    size = area.width, min(area.height - (area.height > 3 * len(lanes) + 3), tallest(list(lanes)))
    story = timeline(view.live.story, nap.check_ins, axis, lanes, size, shades=view.shades)
    return [*pieces, (area, middle(story, area.height))]


def _lanes(view: View, nap: NapStatus) -> dict[str, str]:
    """Each lane that has something to show, or is about to, with its present value."""
    live, story = view.live, view.live.story
    breaths = next((rate for rate in story.breaths_per_min[:-4:-1] if rate), None)
    values = {
        "sleep": f"{chance(story.sleep[-1] or 0)} likely" if story.sleep and view.watching else "",
        "heart": f"{live.bpm:.0f} bpm" if live.bpm else "",
        "breath": f"{breaths:.0f} a min" if breaths else "",
        "motion": POSTURES.get(live.posture or "", live.posture or ""),
    }
    names = lanes_of(story, nap.check_ins) if view.detecting else []
    due = {"sleep": view.detecting, "heart": live.bpm, "brain": live.bands, "tones": nap.asks}
    names += (name for name, coming in due.items() if coming and view.watching)
    return {name: values.get(name, "") for name in names}


def _axis(view: View, nap: NapStatus, stands: Standing) -> Axis:
    """It moves only once an epoch, so that the lanes are seldom drawn and sent."""
    now_s = nap.elapsed_s // EPOCH_S * EPOCH_S

    def mark(in_s: float, word: str, colour: str) -> Mark:
        time_s = round((nap.elapsed_s + in_s) / EPOCH_S) * EPOCH_S
        return Mark(time_s, word, view.time_in(in_s).split()[0], colour)

    latest = mark(view.status.limit_in_s or 0.0, "latest", "muted")
    marks = [Mark(now_s, "now", "", "foreground")]
    coming: tuple[str, ...] = ()
    end_s = coming_s = now_s + round(stands.left_s / EPOCH_S) * EPOCH_S
    if stands.rings_in_s is not None:
        marks.insert(0, alarm := mark(stands.rings_in_s, "alarm", "warning"))
        end_s = coming_s = alarm.time_s
    if stands.of_sleep:
        coming = _ONCE_ASLEEP if stands.rings_in_s is None else _TO_COME
    if nap.onset_s is not None:
        marks.append(Mark(nap.onset_s, "asleep", view.time_at(nap, nap.onset_s), "success"))
    if stands.of_sleep or stands.rings_in_s is None:
        marks.append(latest)
        end_s = math.ceil(end_s * 1.12 / _AXIS_STEP_S) * _AXIS_STEP_S
    marks.append(Mark(0, "began", view.time_at(nap, 0), "muted"))
    return Axis(min(end_s, latest.time_s), now_s, tuple(marks), coming_s * bool(coming), coming)
