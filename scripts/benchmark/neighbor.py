# SPDX-License-Identifier: BSD-3-Clause

"""A router next to the one under test, which speaks just enough ODMRP.

docs/internals/wire-format.md describes its messages.
"""

import socket
import struct
from collections.abc import Sequence
from contextlib import suppress

from testnet import Interface
from testnet.process import TIMEOUT

from .frames import Session
from .verify import WrongOutput

JOIN_QUERY = 224
JOIN_REPLY = 225
MANET_PORT = 269
PACKET_ROOM = 1400
SO_RCVBUFFORCE = 33
HAS_ZERO_TAIL = 0x20
BEFORE_ADDRESS = b"\x01\x00"
IS_GROUP = b"\x00\x03\x80\x80\x00"
IS_NEXT_HOP = b"\x00\x03\x80\x80\x01"

Round = tuple[Session, bytes]


def _read_query(query: bytes, size: int) -> Round:
    """One of odmrpd's own, which has a hop limit and count, and no address but the group."""
    source, seq, tlvs = query[4:4 + size], query[6 + size:8 + size], query[8 + size:]
    block = tlvs[2 + int.from_bytes(tlvs[:2], "big"):-len(IS_GROUP)]
    group = block[3:] + bytes(block[2]) if block[1] & HAS_ZERO_TAIL else block[2:]
    return Session(source, group), seq


class Neighbor:
    """It sits at the far end of the router's interface `port`."""

    def __init__(self, port: Interface, ipv6: bool) -> None:
        own = port.peer[port.peer_name]
        index = own.node.index_of(own.name)
        family = socket.AF_INET6 if ipv6 else socket.AF_INET
        self.address = socket.inet_pton(family, own.link_local if ipv6 else own.ipv4)
        self.router = socket.inet_pton(family, port.link_local if ipv6 else port.ipv4)
        self._group = "ff02::6d" if ipv6 else "224.0.0.109"
        self._socket = sock = own.node.open_socket(family)
        sock.settimeout(TIMEOUT)
        with suppress(PermissionError):
            sock.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 8 << 20)
        sock.bind(("", MANET_PORT))
        group = socket.inet_pton(family, self._group)
        if ipv6:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_JOIN_GROUP,
                            group + struct.pack("i", index))
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_LOOP, 0)
        else:
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, group + self.address)
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 0)

    def _send(self, kind: int, flags: int, bodies: Sequence[bytes]) -> None:
        size = 4 + len(bodies[0])
        header = struct.pack("!BBH", kind, flags | len(self.address) - 1, size)
        step = PACKET_ROOM // size
        for at in range(0, len(bodies), step):
            self._socket.sendto(b"\0" + header + header.join(bodies[at:at + step]),
                                (self._group, MANET_PORT))

    def query(self, rounds: Sequence[Round], validity_code: int | None = None) -> None:
        """With no RFC 5497 code, the router's own timers hold."""
        tlvs = b"\0\0" if validity_code is None else bytes([0, 4, 1, 0x10, 1, validity_code])
        hop_limit_and_count = bytes([32, 1])
        self._send(JOIN_QUERY, 0xf0, [
            b"".join((source, hop_limit_and_count, seq, tlvs, BEFORE_ADDRESS, group, IS_GROUP))
            for (source, group), seq in rounds])

    def reply(self, rounds: Sequence[Round], next_hop: bytes) -> None:
        """A reply that names its own sender is an acknowledgement."""
        end = IS_GROUP + BEFORE_ADDRESS + next_hop + IS_NEXT_HOP
        self._send(JOIN_REPLY, 0x90, [b"".join((source, seq, b"\0\0", BEFORE_ADDRESS, group, end))
                                      for (source, group), seq in rounds])

    def hear(self, kind: int, count: int) -> list[bytes]:
        """The next messages of one kind."""
        messages: list[bytes] = []
        while len(messages) < count:
            try:
                packet, at = self._socket.recv(2048), 1
            except TimeoutError:
                raise WrongOutput(f"the router sent {len(messages)} messages of type {kind}, "
                                  f"not {count}") from None
            while at < len(packet):
                end = at + (packet[at + 2] << 8 | packet[at + 3])
                if packet[at] == kind:
                    messages.append(packet[at:end])
                at = end
        return messages

    def hear_queries(self, count: int) -> list[Round]:
        return [_read_query(query, len(self.address)) for query in self.hear(JOIN_QUERY, count)]
