"""What each request does to the engine."""

from napterm.control import requests
from napterm.device_kinds import parse_device
from napterm.engine.engine import Engine
from napterm.engine.running_nap import RunningNap
from napterm.errors import NaptermError, UsageError
from napterm.history.ratings import rate_nap, sleeper_for
from napterm.model.naps import LONGEST_SNOOZE_MIN, Ending, Phase, Rating, make_plan
from napterm.model.sleeper import DEFAULT_PROFILE, Profile, Sleeper
from napterm.store.store import Store, StoreError
from napterm.wording import duration

_WRITE_WAIT_S = 1.5


async def act(engine: Engine, request: requests.Request) -> str:
    """Carry out a request, and say in a sentence what was done."""
    engine.tick()
    match request:
        case requests.Start():
            message = await start(engine, request)
        case requests.Stop():
            message = stop(engine)
        case requests.Snooze():
            message = _snooze(engine, request.minutes)
        case requests.Awake():
            running = _watching(engine)
            running.nap.awake(round(running.elapsed_s, 3))
            message = "Noted. The nap will count from when you do fall asleep."
        case requests.Tap():
            _watching(engine).tap()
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


async def start(engine: Engine, request: requests.Start, *, scripted: bool = False) -> str:
    """With `scripted`, a throwaway engine starts the nap that it was made for."""
    _refuse_second_nap(engine)
    began = engine.clock.now()
    devices = tuple(dict.fromkeys(str(parse_device(text)) for text in request.devices))
    notes = []
    if engine.script:
        sleeper = engine.script.sleeper
    else:
        try:
            sleeper = await engine.store_thread.call(
                lambda store: _sleeper(engine, store, request), 4
            )
        except StoreError as error:
            sleeper = Sleeper(Profile(request.profile or DEFAULT_PROFILE))
            notes.append(f"This nap uses the default settings. {error}")
    plan = make_plan(request.choices, sleeper.profile)
    if engine.script and scripted:
        plan = engine.script.plan
    _refuse_second_nap(engine)
    await engine.sensors.rewind_simulators()
    _refuse_second_nap(engine)
    engine.notes = notes
    engine.begin(plan, sleeper, devices or tuple(engine.sensors.remembered), began)
    await engine.check_alarm()
    return f"Nap started: {duration(plan.nap_s)} of sleep."


def stop(engine: Engine) -> str:
    running = engine.running
    if not running:
        return "No nap is running."
    if running.ended:
        engine.running = None
        engine.prune()
        return "The nap is over. Its rating was skipped."
    rang = not running.nap.watching
    running.nap.end(round(running.elapsed_s, 3), Ending.DISMISSED if rang else Ending.CANCELLED)
    return "Alarm dismissed." if rang else "Nap cancelled."


def _refuse_second_nap(engine: Engine) -> None:
    if engine.napping:
        raise NaptermError("A nap is already running. End it first with `napterm stop`.")


def _sleeper(engine: Engine, store: Store, request: requests.Start) -> Sleeper:
    if request.profile is not None and not store.has_profile(request.profile):
        raise NaptermError(
            f"There is no profile {request.profile!r}. `napterm profile` lists them."
        )
    try:
        return sleeper_for(store, request.profile, engine.clock.wall())
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        raise StoreError(
            f"Learning failed ({error!r}). `napterm profile reset` clears it."
        ) from error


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
    return f"Snoozed for {duration(minutes * 60)}."


async def _rate(engine: Engine, rating: Rating | None) -> str:
    running, uid = engine.running, engine.last_uid
    if engine.napping:
        raise NaptermError("The nap is still running. End it with `napterm stop`, then rate it.")
    message = "Rating skipped."
    if rating is not None:
        await engine.store_thread.settle(10)
        if engine.store_thread.behind:
            cause = engine.store_thread.problem or "The database is busy. Try again."
            raise NaptermError(f"The rating was not saved. {cause}")
        now_at = engine.clock.wall()
        message = await engine.store_thread.call(lambda store: rate_nap(store, uid, rating, now_at))
    if running and engine.running is running:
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
