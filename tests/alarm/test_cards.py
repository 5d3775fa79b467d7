"""ALSA's cards, against stand-ins for aplay and amixer."""

import asyncio

import pytest

from napterm.alarm import outputs, players
from napterm.alarm.ringer import Alarm
from napterm.alarm.volume import Volume
from napterm.config import Config

USB, JACK, HDMI = "plughw:CARD=Device", "plughw:CARD=Headphones", "sysdefault:CARD=vc4hdmi0"
CARDS = {
    HDMI: "card 0: vc4hdmi0 [vc4-hdmi-0], device 0: MAI PCM i2s-hifi-0 [MAI PCM i2s-hifi-0]",
    JACK: "card 1: Headphones [bcm2835 Headphones], device 0: bcm2835 Headphones [bcm2835]",
    USB: "card 2: Device [USB PnP Sound Device], device 0: USB Audio [USB Audio]",
}
MIXER = """Simple mixer control 'Speaker',0
  Capabilities: pvolume pswitch pswitch-joined
  Playback channels: Front Left - Front Right
  Limits: Playback 0 - 37
  Mono:
  Front Left: Playback {0} [{1}%] [-30.00dB] [{2}]
  Front Right: Playback {0} [{1}%] [-30.00dB] [{2}]
Simple mixer control 'Mic',0
  Limits: Playback 0 - 31 Capture 0 - 35
  Mono: Playback 0 [0%] [-23.00dB] [off] Capture 20 [57%] [8.00dB] [on]
"""
SURVEY = outputs.survey


class Pi:
    """The USB card has a mixer, and takes one player at a time."""

    def __init__(self, speaker):
        self.speaker, self.cards, self.settings = speaker, dict(CARDS), []
        self.level, self.humming, self.hung = (30, 81, "on"), set(), False

    async def ask(self, *command):
        if self.hung:
            await asyncio.Future()
        if command == ("aplay", "-l"):
            return "\n".join(self.cards.values())
        if "sset" in command:
            self.settings.append(command[-4:])
            raised = command[-1] == "unmute" and "%" in command[-2]
            self.level = (20, int(command[-2][:-1]), "on") if raised else self.level
            return ""
        return MIXER.format(*self.level) if "Device" in command else None

    async def run(self, command, *more, **options):
        if "-D" in command and (command[2] in self.humming or command[2] in CARDS - self.plugged):
            return 1
        return await self.speaker.run(command, *more, **options)

    async def hum(self, route):
        self.humming.add(route.device)
        try:
            await asyncio.Future()
        finally:
            self.humming.remove(route.device)

    @property
    def plugged(self):
        return self.cards.keys()

    def heard(self):
        found = {command[2] if "-D" in command else "default" for command in self.speaker.heard}
        self.speaker.heard.clear()
        return found


@pytest.fixture
def pi(speaker, monkeypatch):
    pi, speaker.installed = Pi(speaker), {"aplay"}
    for name in ("ask", "run", "hum"):
        monkeypatch.setattr(players, name, getattr(pi, name))
    monkeypatch.setattr(outputs, "survey", SURVEY)
    monkeypatch.setattr(outputs, "ALSA_FILES", ())
    return pi


@pytest.fixture
async def checked(pi, home, monkeypatch):
    async def at_once(work, *arguments):
        return work(*arguments)

    async def checked(**settings):
        alarms.append(Alarm(Config(**settings), Volume(home / "volume")))
        await alarms[-1].check()
        return alarms[-1]

    monkeypatch.setattr(asyncio, "to_thread", at_once)
    alarms = []
    yield checked
    pi.hung = False
    for alarm in alarms:
        await alarm.close()


async def test_usb_comes_first_and_hdmi_last(pi):
    assert [(o.device, o.hdmi, o.muted, o.volume) for o in await outputs.list_outputs()] == [
        (USB, False, False, 0.81),
        (JACK, False, None, None),
        (HDMI, True, None, None),
    ]


@pytest.mark.parametrize(("device", "first"), [(None, {USB, JACK}), (JACK, {JACK})])
async def test_after_two_minutes_it_sounds_everywhere(pi, checked, clock, device, first):
    (await checked(device=device)).ring()
    await clock.skip(115, 1)
    assert pi.heard() == first
    await clock.skip(15, 0.25)
    assert pi.heard() == {USB, JACK, HDMI}


@pytest.mark.parametrize("device", ["plughw:2,0", "hw:CARD=Device,DEV=0", "sysdefault:CARD=Device"])
async def test_any_name_of_a_card_finds_its_mixer(pi, checked, clock, device):
    pi.level = (4, 11, "on")
    alarm = await checked(device=device)
    assert "only 11%" in alarm.warnings[0]
    alarm.ring()
    await clock.skip(5, 0.1)
    assert (pi.heard(), pi.level[1]) == ({device}, 50)


@pytest.mark.parametrize("end", ["hush", "close", "kill"])
async def test_a_muted_card_is_turned_up_and_put_back(pi, checked, clock, end):
    pi.level = (4, 11, "off")
    alarm = await checked(device=USB)
    assert "is muted" in alarm.sound_problem
    alarm.ring()
    await clock.skip(5, 0.1)
    if end == "hush":
        alarm.hush()
        await clock.skip(2, 0.1)
    else:
        await (alarm.close() if end == "close" else checked())
    speaker = ("'Speaker',0", "playback")
    assert pi.settings == [(*speaker, "50%", "unmute"), (*speaker, "4,4", "mute")]


async def test_one_that_must_stay_muted_does_not_ring_alone(pi, checked, clock):
    pi.level = (4, 11, "off")
    (await checked(device=USB, raise_volume=False)).ring()
    await clock.skip(5, 0.1)
    assert (pi.heard(), pi.settings) == ({USB, JACK}, [])


async def test_a_default_of_ones_own_rings_with_the_cards(pi, checked, clock, home, monkeypatch):
    (home / "asoundrc").write_text("pcm.!default bluealsa\n")
    monkeypatch.setattr(outputs, "ALSA_FILES", [home / "asoundrc"])
    pi.level = (4, 11, "on")
    (await checked()).ring()
    await clock.skip(5, 0.1)
    assert (pi.heard(), pi.level[1]) == ({"default", USB, JACK}, 50)


async def test_the_cards_are_remembered_when_they_cannot_be_listed(pi, checked, clock, monkeypatch):
    alarm = await checked()
    monkeypatch.setattr(players, "ask", lambda *_: asyncio.sleep(0))
    alarm.ring()
    await clock.skip(10, 0.25)
    assert pi.heard() == {USB, JACK}


async def test_a_hung_mixer_delays_no_sound(pi, checked, clock):
    alarm = await checked(device=USB)
    pi.hung = True
    alarm.ring()
    await clock.skip(0.05, 0.01)
    assert pi.heard() == {USB}


async def test_the_hum_lets_go_of_the_card_for_a_tone_and_for_the_alarm(pi, checked, clock):
    alarm = await checked(device=USB)
    alarm.mind(True)
    await clock.skip(1)
    assert pi.humming == {USB}
    playing = asyncio.create_task(alarm.play_tone(-40))
    await clock.skip(4, 0.1)
    assert (await playing, pi.heard(), pi.humming) == (True, {USB}, {USB})
    alarm.ring()
    alarm.mind(True)
    await clock.skip(0.1, 0.01)
    assert (pi.heard(), pi.humming) == ({USB}, set())


async def test_a_speaker_that_goes_is_noticed_and_its_tones_do_not_count(pi, checked, clock):
    alarm = await checked(keep_awake=False)
    alarm.mind(True)
    del pi.cards[USB]
    await clock.skip(75, 0.5)
    assert ("has moved from USB" in alarm.warnings[0], pi.humming) == (True, set())
    playing = asyncio.create_task(alarm.play_tone(-40))
    await clock.skip(4, 0.1)
    assert not await playing


async def test_the_volume_is_put_back_though_the_mixer_missed_an_answer(
    pi, checked, clock, monkeypatch
):
    async def slow(*command):
        return None if "scontents" in command else await pi.ask(*command)

    pi.level = (4, 11, "off")
    alarm = await checked(device=USB)
    alarm.ring()
    await clock.skip(10, 0.5)
    monkeypatch.setattr(players, "ask", slow)
    alarm.hush()
    await clock.skip(3, 0.1)
    monkeypatch.setattr(players, "ask", pi.ask)
    await alarm.check()
    assert pi.settings[-1][-1] == "mute"
