"""The `thinkgear` kind: a NeuroSky chip behind a serial port, its USB dongle, or Bluetooth."""

import math

from napterm.protocols.thinkgear import CONNECT_ANY_HEADSET, ThinkGearDecoder
from napterm.protocols.thinkgear_packets import Dongle
from napterm.sources.link import Link
from napterm.sources.transport.connection import BLUETOOTH_ADDRESS
from napterm.sources.transport.serial_port import open_port
from napterm.sources.transport.waiting import load

_BAUDS = (57600, 115200, 9600, 1200)  # a chip with raw output, the dongle, chips without
_LISTEN_S = 2.5  # holds a whole packet even if one comes only each second
_ASK_EVERY_S = 3.0

_NO_HEADSET = "The dongle finds no headset. Switch the headset on, and check its battery."


async def run(link: Link) -> None:
    if BLUETOOTH_ADDRESS.fullmatch(link.address):
        await (await load("napterm.sources.thinkgear_bluetooth")).run(link)
        return
    decoder = ThinkGearDecoder(link.source)
    parser = decoder.parser
    asked_s = -math.inf
    async with open_port(link, _BAUDS) as port:
        while True:
            packets = parser.packets
            blocks = decoder.feed(await port.read(), link.clock.now())
            await port.search(parser.packets > 0, _LISTEN_S, "ThinkGear")
            link.emit(blocks)
            if blocks:
                link.advice = None
            elif parser.packets > packets and parser.dongle in (Dongle.IDLE, Dongle.SEARCHING):
                link.advice = _NO_HEADSET
                link.keep()
                if parser.dongle is Dongle.IDLE and link.clock.now() - asked_s >= _ASK_EVERY_S:
                    asked_s = link.clock.now()
                    await port.write(CONNECT_ANY_HEADSET)
