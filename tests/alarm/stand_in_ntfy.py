"""An ntfy server on loopback, as far as napterm uses one."""

import asyncio
import json
from contextlib import suppress

TOPIC = "nap-secret"


class StandInNtfy:
    """`old` is a server before 2.16. A `fault` is sent for every answer, and then it hangs."""

    def __init__(self):
        self.old = False
        self.fault = None
        self.requests = []
        self.published = []
        self.scheduled = {}  # each pending message's delay, by its path
        self.listeners = {}
        self._replies = []
        self._writers = []

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.hang_up()

    def hang_up(self):
        for writer in self._writers:
            writer.close()
        self.listeners.clear()

    def press(self, label, message=-1):
        (action,) = (a for a in self.published[message]["actions"] if a["label"] == label)
        line = json.dumps({"event": "message", "message": action["body"]}).encode() + b"\n"
        self._replies.append(line)
        for writer, path in self.listeners.items():
            if (self.url + path).startswith(action["url"] + "/json"):
                writer.write(_chunk(line))

    async def _serve(self, reader, writer):
        self._writers.append(writer)
        with suppress(OSError, asyncio.IncompleteReadError):
            first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().split("\r\n")
            method, path, _ = first.split()
            headers = dict(line.split(": ", 1) for line in lines)
            body = await reader.readexactly(int(headers["Content-Length"]))
            self.requests.append((method, path))
            if self.fault is not None:
                writer.write(self.fault)
            elif method == "GET":
                writer.write(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n")
                writer.writelines(map(_chunk, [b'{"event":"open"}\n', *self._replies]))
                self.listeners[writer] = path
            else:
                status = self._act(method, path, headers, body)
                writer.write(b"HTTP/1.1 %d X\r\nContent-Length: 2\r\n\r\n{}" % status)
            await reader.read()
        self.listeners.pop(writer, None)
        writer.close()

    def _act(self, method, path, headers, body):
        if path == "/":
            self.published.append(json.loads(body))
        elif self.old:
            return 404
        elif method == "DELETE":
            self.scheduled.pop(path, None)
        elif (delay_s := int(headers["Delay"].removesuffix("s"))) < 10:
            return 400
        else:
            self.scheduled[path] = delay_s
        return 200


def _chunk(data):
    return b"%x\r\n%s\r\n" % (len(data), data)


async def until(condition):
    for _ in range(5000):
        if condition():
            return
        await asyncio.sleep(0.002)
    raise AssertionError("It never happened.")
