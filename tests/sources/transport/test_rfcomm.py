import errno
import socket
import struct
import sys

import pytest

from napterm.sources.transport import rfcomm


def test_the_address_is_laid_out_as_the_kernel_wants():
    family = (31).to_bytes(2, sys.byteorder)
    assert rfcomm.socket_address("20:68:9D:01:02:03") == family + bytes.fromhex("0302019D6820 0100")


@pytest.mark.skipif(sys.platform != "linux", reason="RFCOMM is for Linux")
def test_connects_through_libc_and_closes_a_socket_that_fails(home):
    address = struct.pack("=H108s", socket.AF_UNIX, bytes(home / "peer"))
    refused = socket.socket(socket.AF_UNIX)
    with pytest.raises(OSError, match="No such file") as failure:
        rfcomm.connect_to(refused, address)
    assert (failure.value.errno, refused.fileno()) == (errno.ENOENT, -1)
    with socket.socket(socket.AF_UNIX) as server:
        server.bind(str(home / "peer"))
        server.listen()
        with rfcomm.connect_to(socket.socket(socket.AF_UNIX), address) as near:
            assert rfcomm.read(near) == b""
            with server.accept()[0] as far:
                far.sendall(b"\xaa")
                assert rfcomm.read(near) == b"\xaa"
