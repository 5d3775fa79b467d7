"""The phone and the service, which keep an alarm ringing when something else fails."""

from napterm.alarm.ntfy import NtfyError, Topic
from napterm.cli import output, phone, service
from napterm.cli.setup import talk
from napterm.config import PUBLIC_SERVER, load_config
from napterm.control import systemd
from napterm.errors import NaptermError


def phone_state() -> tuple[bool, str]:
    config = load_config()
    if config.topic and config.server:
        return True, f"It rings too, through {config.server}."
    server = config.server or PUBLIC_SERVER
    return False, f"Off. It can be a second alarm, through the ntfy app and {server}."


def add_phone() -> None:
    """A new topic that no phone was seen to get is taken back, so that nothing is sent to it."""
    keep = phone_state()[0]
    try:
        topic = phone.switch_on()
        output.say("", *phone.instructions(topic), "")
        talk.ask("Press Enter to send a test.")
        while not _arrives(topic):
            if not talk.yes("Try again?", default=False):
                return
        keep = True
    finally:
        if not keep and load_config().topic:
            phone.switch_off()
            output.say("The phone stays off.")


def _arrives(topic: Topic) -> bool:
    try:
        power_cut = phone.send_test(topic)
    except NtfyError as error:
        output.say(f"The test was not sent: {error}")
        return False
    if talk.yes("Sent. Did your phone ring?", default=False):
        output.say(power_cut)
        return True
    output.say("Check the topic's spelling in the app, and Do Not Disturb.")
    return False


def service_state() -> tuple[bool, str]:
    unit = systemd.unit_file()
    if not unit.exists():
        return False, "Not installed. It resumes a nap after a reboot."
    if not systemd.lingers():
        return False, "The alarm will not ring if you log out or SSH drops."
    if not systemd.runs_this_copy():
        return False, "It runs another copy of napterm."
    if not systemd.is_active():
        return False, "Installed, but stopped."
    return True, "Running, and it starts at boot."


def add_service() -> None:
    """Linger comes first: a service without it would end the nap at logout."""
    try:
        systemd.systemctl("show", "--value", "-p", "Version")
    except NaptermError as error:
        raise NaptermError(f"The service cannot be installed. {error}") from error
    if not systemd.lingers():
        systemd.try_to_linger()
    if not systemd.lingers():
        output.say("The alarm must go on after you log out, and this machine has to allow that.")
        if not talk.offer_command("sudo", "loginctl", "enable-linger", systemd.user_name()):
            output.say("The service is left as it was. Stay logged in while you nap.")
            return
    service.install()
    output.say(service_state()[1])
