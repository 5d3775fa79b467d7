"""Finds a sensor or a button, remembers it, and sees whether it connects."""

import argparse
import asyncio
from contextlib import aclosing, suppress
from dataclasses import replace

from napterm.cli import console, output, scan, tone
from napterm.cli.setup import access, talk
from napterm.cli.start import absolute_device
from napterm.control.async_client import Client
from napterm.control.requests import Connect, Forget
from napterm.device_kinds import KINDS, SERIAL_KINDS, parse_device
from napterm.errors import UsageError
from napterm.model.devices import DeviceState, DeviceStatus, FoundDevice, KnownDevice
from napterm.model.sleeper import Profile

_SCAN_S = 8.0
_CONNECT_S = 20.0
_WITHOUT = "Without one, a nap is a plain timer."


def remembered() -> list[KnownDevice]:
    with console.opened_store() as store:
        return store.devices()


def has_button() -> bool:
    return any(device.kind == "button" for device in remembered())


def state() -> tuple[bool, str]:
    names = [_name(device) for device in remembered()]
    return bool(names), f"Using {', '.join(names)}." if names else f"None yet. {_WITHOUT}"


def find() -> None:
    while True:
        output.say(f"Searching for {_SCAN_S:g} s. If you have a button, press it a few times now.")
        result = asyncio.run(scan.scan(_SCAN_S))
        if access.mend(result.problems):
            continue
        if chosen := _choose(result.devices):
            _connect(chosen)
            if not talk.yes("Add another?", default=False):
                return


def tone_state() -> tuple[bool, str]:
    with console.opened_store() as store:
        level_db = store.profile().tone_db
    if level_db == Profile().tone_db:
        return False, "Not tuned yet. It asks if you are awake, and you press the button."
    return True, f"Check-ins play at {level_db:g} dB."


def find_tone() -> None:
    tone.run(argparse.Namespace(profile=None, json=False))


def _name(device: FoundDevice | KnownDevice) -> str:
    return device.name or f"{device.kind or 'port'}:{device.address}"


def _choose(found: tuple[FoundDevice, ...]) -> FoundDevice | None:
    """None asks for another search. Enter takes no doubtful device, which may be the keyboard."""
    known = {(device.kind, device.address) for device in remembered()}
    numbered = {str(number): device for number, device in enumerate(found, 1)}
    if not found:
        output.say("Nothing was found.")
    for number, device in numbered.items():
        what = KINDS[device.kind].title if device.kind else "Serial port"
        what += ", remembered" * ((device.kind, device.address) in known)
        print(output.folded(f"{number}. {_name(device)} ({what})", indent=3))
    new = (n for n, d in numbered.items() if (d.kind, d.address) not in known)
    default = next((n for n in new if numbered[n].kind and not numbered[n].problem), "s")
    output.say(
        f"Type {'its number, ' * bool(found)}r to search again, "
        "or a sensor's kind and address, such as hr:A0:9E:1A:12:34:56."
    )
    while True:
        answer = talk.ask(f"Which? [{'skip' if default == 's' else default}]") or default
        if answer == "s":
            raise talk.Skip
        if answer.lower() == "r":
            return None
        if answer in numbered:
            return _settled(numbered[answer])
        if ":" not in answer:
            output.say("That is not on the list.")
            continue
        try:
            spec = parse_device(absolute_device(answer))
        except UsageError as error:
            output.say(str(error))
        else:
            return FoundDevice(spec.kind, spec.address)


def _settled(device: FoundDevice) -> FoundDevice:
    if device.problem:
        access.mend([device.problem])
        if not talk.yes("Use it all the same?", default=False):
            raise talk.Skip
    if device.kind:
        return device
    for kind in SERIAL_KINDS:
        if talk.yes(f"Is it {KINDS[kind].serial}?", default=False):
            return replace(device, kind=kind)
    raise talk.Skip


def _connect(device: FoundDevice) -> None:
    spec = f"{device.kind}:{device.address}"
    output.say(asyncio.run(Client().request(Connect(spec, device.name))).message)
    status = asyncio.run(_first_news(spec))
    if status and status.state is DeviceState.STREAMING:
        output.say("It is connected, and napterm will use it for every nap.")
        return
    access.mend([(status and status.problem) or "It has sent nothing yet."])
    if not talk.yes("Remember it all the same?", default=False):
        asyncio.run(Client().request(Forget(spec)))


async def _first_news(spec: str) -> DeviceStatus | None:
    """The engine holds a remembered sensor for as long as someone watches."""
    device = None
    with suppress(TimeoutError):
        async with asyncio.timeout(_CONNECT_S), aclosing(Client().watch(live=False)) as updates:
            async for update in updates:
                listed = (d for d in update.status.devices if f"{d.kind}:{d.address}" == spec)
                device = next(listed, None)
                if device and (device.state is DeviceState.STREAMING or device.problem):
                    break
    return device
