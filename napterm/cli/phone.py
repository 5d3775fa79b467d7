"""Make your phone a second alarm, through the ntfy app. Run it again to send another test."""

import argparse
import asyncio
import re
import secrets

from napterm.alarm.ntfy import NtfyError, Topic
from napterm.cli import output
from napterm.cli.console import can_ask
from napterm.config import PUBLIC_SERVER, SERVER_CURE, SERVER_PATTERN, load_config
from napterm.config_edit import save_settings
from napterm.errors import NaptermError, UsageError

_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that look alike, since it may be typed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--server", metavar="URL", help=f"your own server, not {PUBLIC_SERVER}")
    parser.add_argument("--new-topic", action="store_true", help="replace the secret topic")
    parser.add_argument("--off", action="store_true", help="forget the topic, and send no more")


def run(args: argparse.Namespace) -> int:
    if args.off:
        if args.server is not None or args.new_topic:
            raise UsageError("--off takes no other option.")
        output.say(switch_off())
        return 0
    topic = switch_on(args.server, new_topic=args.new_topic)
    output.say(*instructions(topic), "")
    if can_ask():
        try:
            input("Press Enter to send a test. ")
        except EOFError:
            return 0
    try:
        power_cut = send_test(topic)
    except NtfyError as error:
        raise NaptermError(
            f"The test was not sent: {error} The topic is saved. Check the network and the "
            "server's address, then run `napterm phone` again."
        ) from None
    output.say(
        "The server accepted the test. Accepted is not heard: lock the phone, leave it as you "
        "would for a nap, and run `napterm phone` again to be sure that it would wake you.",
        power_cut,
        "The phone is on from the next nap. `napterm phone --off` switches it off.",
    )
    return 0


def switch_on(server: str | None = None, *, new_topic: bool = False) -> Topic:
    """Save the topic. One that is there is kept, and so is the server unless another is given."""
    if server is not None and not re.match(SERVER_PATTERN, server):
        raise UsageError(f"The server must be {SERVER_CURE}.")
    config = load_config()
    if not (server := server or config.server):
        raise NaptermError(" ".join(config.warnings))
    name = config.topic
    if new_topic or not name:
        name = "nap-" + "".join(secrets.choice(_LETTERS) for _ in range(20))
    topic = Topic(server.rstrip("/"), name)
    save_settings("ntfy", {"server": topic.server, "topic": name})
    return topic


def switch_off() -> str:
    config = load_config()
    if config.server and not config.topic:
        return "The phone is already off."
    save_settings("ntfy", {"topic": None})
    return "The phone is off from the next nap. `napterm phone` sets it up again."


def instructions(topic: Topic) -> list[str]:
    own = topic.server != PUBLIC_SERVER
    return [
        "1. Install the ntfy app on your phone.",
        f"2. Tap +{', choose Use another server,' if own else ''} and subscribe to:",
        "",
        f"   Topic   {topic.name}",
        f"   Server  {topic.server}",
        "",
        "   Keep the topic secret: whoever knows it can ring your phone and stop your alarm.",
        '3. Android: turn on instant delivery and "Keep alerting for highest priority". Let the '
        "max priority channel override Do Not Disturb, and turn the alarm volume up.",
        "   iOS: allow time-sensitive notifications, and leave the ringer on. A silenced iPhone "
        "stays silent." + (" Your server needs upstream-base-url." if own else ""),
    ]


def send_test(topic: Topic) -> str:
    """Says what a power cut would mean. Raises NtfyError if the server does not take the test."""
    asyncio.run(topic.publish("napterm test", "Would this wake you?", {}))
    try:
        if asyncio.run(topic.can_withdraw()):
            return (
                "If this machine loses power, the server will still ring just after the nap's "
                "limit."
            )
    except NtfyError as error:
        return f"The backup alarm for a power cut could not be checked: {error}"
    return (
        "If this machine loses power, the phone will not ring: the server cannot withdraw "
        "a scheduled message. That needs ntfy 2.16 or newer."
    )
