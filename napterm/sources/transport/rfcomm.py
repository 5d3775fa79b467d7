"""Classic Bluetooth serial on Linux, which bleak does not reach. Every failure is an OSError."""

import asyncio
import ctypes
import os
import socket
import struct

from napterm.sources.transport.waiting import in_thread

_AF_BLUETOOTH, _BTPROTO_RFCOMM = 31, 3
_CHANNEL = 1
_CONNECT_LIMIT_S = 15.0
_READ_SIZE = 1 << 17


async def connect(address: str) -> socket.socket:
    """A new socket each time: one that has failed to connect stays broken."""
    async with asyncio.timeout(_CONNECT_LIMIT_S):
        return await in_thread(lambda: _dial(address), abandoned=socket.socket.close)


def read(connection: socket.socket) -> bytes:
    """Whatever has arrived, without waiting."""
    try:
        data = connection.recv(_READ_SIZE, socket.MSG_DONTWAIT)
    except BlockingIOError:
        return b""
    if not data:
        raise ConnectionResetError
    return data


def socket_address(address: str) -> bytes:
    """A `struct sockaddr_rc`: the family, the address backwards, the channel, and padding."""
    backwards = bytes.fromhex(address.replace(":", ""))[::-1]
    return struct.pack("=H6sBx", _AF_BLUETOOTH, backwards, _CHANNEL)


def connect_to(connection: socket.socket, packed_address: bytes) -> socket.socket:
    """Connect through libc: a Python built without Bluetooth headers cannot spell the address."""
    libc = ctypes.CDLL(None, use_errno=True)
    if libc.connect(connection.fileno(), packed_address, len(packed_address)):
        code = ctypes.get_errno()
        connection.close()
        raise OSError(code, os.strerror(code))
    return connection


def _dial(address: str) -> socket.socket:
    packed_address = socket_address(address)
    connection = socket.socket(_AF_BLUETOOTH, socket.SOCK_STREAM, _BTPROTO_RFCOMM)
    return connect_to(connection, packed_address)
