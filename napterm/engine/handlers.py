"""What each request does to the engine."""

from napterm.control import requests
from napterm.device_kinds import parse_device
from napterm.engine.engine import Engine
from napterm.engine.running_nap import RunningNap
from napterm.errors import NaptermError, UsageError
from napterm.history.ratings import rate_nap
from napterm.history.summary import slept_s
from napterm.model.naps import LONGEST_SNOOZE_MIN, Ending, Phase, Plan, Rating, allowance_s
from napterm.wording import minutes

_WRITE_WAIT_S = 1.5
_UP = "You are up. The alarm will not ring again."


async def act(engine: Engine, request: requests.Request) -> str:
    """Carry out a request, and say in a sentence what was done."""
    engine.tick()
    running = engine.running
    match request:
        case requests.Start():
            message = _started(await engine.start(request), engine.running)
        case requests.Stop():
            message = stop(engine)
        case requests.Up():
            message = _get_up(running)
        case requests.Snooze():
            message = _snooze(engine, request.minutes)
        case requests.Tap() if running and running.up_check_in_s():
            return 'It is too soon to answer "Are you up?". `napterm up` calls it off.'
        case requests.Awake() | requests.Tap() if running and running.nap.up_check_s is not None:
            _confirm_up(engine)
            message = _UP
        case requests.Awake():
            running = _watching(engine)
            running.nap.awake(round(running.elapsed_s, 3))
            message = "Noted. The nap will count from when you do fall asleep."
            if running.nap.plan.plain_timer and not running.devices:
                message = "Noted, but with no sensor the alarm keeps its time."
        case requests.Tap():
            _watching(engine).tap()
            engine.tick()
            return "Tapped."
        case requests.Rate():
            message = await _rate(engine, request.rating)
        case requests.Connect():
            message = _connect(engine, request)
        case requests.Forget():
            message = _forget(engine, request.device)
        case requests.Calibrate():
            device = str(parse_device(request.device))
            message = await engine.sensors.calibrate(device, request.pose)
        case _:
            raise UsageError("The engine does not know that request.")
    engine.tick()
    await engine.autosave.settle(_WRITE_WAIT_S)
    return message


def stop(engine: Engine) -> str:
    running = engine.running
    if not running:
        return "No nap is running."
    if running.ended:
        message = "The nap is over. Its rating was skipped." if running.over else _UP
        _confirm_up(engine)
        engine.running = None
        engine.prune()
        return message
    rang = not running.nap.watching
    running.nap.end(round(running.elapsed_s, 3), Ending.DISMISSED if rang else Ending.CANCELLED)
    if (in_s := running.up_check_in_s()) is not None:
        return f'Alarm dismissed. "Are you up?" follows in {minutes(in_s)}.'
    return "Alarm dismissed." if rang else "Nap cancelled."


def stop_for_good(engine: Engine) -> str:
    """For an engine that is told to end, and so must leave nothing to ring."""
    running = engine.running
    if not running or running.over:
        return ""
    message = "Nap cancelled." if running.nap.watching else "Alarm dismissed."
    stop(engine)
    _confirm_up(engine)
    return message


def _started(plan: Plan, running: RunningNap | None) -> str:
    nap_min, spare_s = f"{plan.nap_s / 60:.4g}", plan.limit_s - plan.nap_s
    if not (running and plan.plain_timer and spare_s > 0):
        return f"Nap started: {nap_min} min of sleep."
    usual_s = allowance_s(running.record.sleeper.fusion.usual_latency_s)
    if plan.limit_s <= plan.nap_s + usual_s:
        return f"Nap started: {nap_min} min of sleep, and {minutes(spare_s)} to fall asleep."
    return (
        f"Nap started. With no sensor it rings at the time you set, not after {nap_min} min of "
        f"sleep. For the {nap_min}, and {minutes(usual_s)} to fall asleep, run `napterm stop`, "
        f"then `napterm start {nap_min} --limit {(plan.nap_s + usual_s) / 60:.4g}`."
    )


def _get_up(running: RunningNap | None) -> str:
    if not running or running.over:
        return "No nap is running."
    running.nap.get_up(round(running.elapsed_s, 3))
    if running.nap.outcome.ending is not Ending.UP:
        return _UP
    counted = slept_s(running.record)
    after = f", after about {minutes(counted)} of sleep" if counted else ""
    return f"You are up{after}. The alarm will not ring."


def _confirm_up(engine: Engine) -> None:
    if engine.running:
        engine.running.nap.confirm_up()
        engine.tick()


def _watching(engine: Engine) -> RunningNap:
    if not engine.running or engine.running.ended:
        raise NaptermError("No nap is running. Start one with `napterm start`.")
    if not engine.running.nap.watching:
        raise NaptermError("The alarm has already rung. Dismiss it with `napterm stop`.")
    return engine.running


def _snooze(engine: Engine, minutes: float | None) -> str:
    if minutes is None:
        minutes = engine.alarm.config.snooze_min
    if not 0 < minutes <= LONGEST_SNOOZE_MIN:
        raise UsageError(f"A snooze lasts more than 0 and at most {LONGEST_SNOOZE_MIN} minutes.")
    if not engine.running or engine.phase not in (Phase.RINGING, Phase.SNOOZED):
        raise NaptermError("The alarm is not ringing, so there is nothing to snooze.")
    engine.running.nap.snooze(engine.running.elapsed_s, minutes * 60)
    return f"Snoozed for {minutes:g} min."


async def _rate(engine: Engine, rating: Rating | None) -> str:
    running, uid = engine.running, engine.last_uid
    if engine.napping:
        raise NaptermError("The nap is still running. End it with `napterm up`, then rate it.")
    message = "Rating skipped."
    if rating is not None:
        await engine.store_thread.settle(10)
        if engine.store_thread.behind:
            cause = engine.store_thread.problem or "The database is busy. Try again."
            raise NaptermError(f"The rating was not saved. {cause}")
        now_at = engine.clock.wall()
        message = await engine.store_thread.call(lambda store: rate_nap(store, uid, rating, now_at))
    if running and engine.running is running:
        if rating is None and running.up_check_in_s():  # one key proves too little
            running.rating_skipped = True
        else:
            stop(engine)
    return message


def _connect(engine: Engine, request: requests.Connect) -> str:
    spec = parse_device(request.device)
    engine.sensors.remember(spec, request.name)
    running = engine.running
    if running and running.nap.watching and str(spec) not in running.devices:
        running.devices += (str(spec),)
    return f"Connecting to {engine.sensors.remembered[str(spec)] or spec}."


def _forget(engine: Engine, device: str) -> str:
    spec = parse_device(device)
    engine.sensors.forget(spec)
    if engine.running and not engine.running.ended:
        engine.running.devices = tuple(d for d in engine.running.devices if d != str(spec))
    return f"Forgot {spec}."
