"""The `accel` kind: an MPU6050 on an Arduino that prints lines to a serial port."""

from napterm.protocols.accel_lines import AccelDecoder
from napterm.sources.link import Link
from napterm.sources.transport.serial_port import open_port

_BAUDS = (115200, 9600, 38400, 57600, 230400, 19200)
_LISTEN_S = 4.0  # an Arduino takes 2 s to restart, and some sketches print one line a second
_LINES_TO_JUDGE = 20

_MISWIRED = "The Arduino gets no reading from the MPU6050. Check its four wires, then reset it."
_NO_GRAVITY = "The numbers on this port are not acceleration. Print x,y,z with gravity included."


async def run(link: Link) -> None:
    decoder = AccelDecoder(link.source)
    flowed = False
    async with open_port(link, _BAUDS) as port:
        while True:
            blocks = decoder.feed(await port.read(), link.clock.now())
            understood = decoder.lines > 0 or decoder.miswired
            await port.search(understood, _LISTEN_S, "lines of x,y,z")
            link.emit(blocks)
            flowed |= bool(blocks)
            if blocks:
                link.advice = None
            elif decoder.miswired:
                link.advice = _MISWIRED
            elif decoder.lines > _LINES_TO_JUDGE and not flowed:
                link.advice = _NO_GRAVITY
