# SPDX-License-Identifier: BSD-3-Clause

"""Numbered datagrams through ordinary sockets, and raw frames. Nodes and interfaces make these."""

import select
import socket
import struct
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from ipaddress import ip_address
from typing import Any, NamedTuple

from .process import TIMEOUT, until

PORT = 5001

# Linux's values, which Python does not name.
ETH_P_ALL = 3
SO_RCVBUFFORCE = 33
MCAST_JOIN_GROUP = 42
MCAST_JOIN_SOURCE_GROUP = 46
SOL_PACKET = 263
PACKET_AUXDATA = 8
PACKET_IGNORE_OUTGOING = 23
TP_STATUS_VLAN_VALID = 0x10

HEADER = struct.Struct("!II")  # a datagram's number and size


def family_of(address: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in address else socket.AF_INET


def payload(number: int, size: int) -> bytes:
    return (HEADER.pack(number, size) * (size // HEADER.size + 1))[:size]


def _sockaddr_storage(address: str) -> bytes:
    family = family_of(address)
    port_and_flow = bytes(6 if family == socket.AF_INET6 else 2)
    return (struct.pack("H", family) + port_and_flow + ip_address(address).packed).ljust(128, b"\0")


class Sender:
    """Numbers its datagrams from 0; `sent` is the next number."""

    def __init__(self, sock: socket.socket, index: int, group: str, port: int, ttl: int) -> None:
        self.socket = sock
        self.sent = 0
        self._destination = (group, port)
        # A NIC that has stopped sending must fail the test, and not hang it.
        sock.settimeout(TIMEOUT)
        if sock.family == socket.AF_INET6:
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_IF, index)
            sock.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS, ttl)
        else:
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, struct.pack("8xi", index))
            sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, ttl)

    def send(self, count: int = 1, rate: float = 1000, size: int = 64) -> range:
        """Sends `rate` datagrams a second, and returns their numbers."""
        first = self.sent
        for _ in _ticks(count, rate):
            self._send_next(size)
        return range(first, self.sent)

    @contextmanager
    def streaming(self, rate: float = 200, size: int = 64,
                  seconds: float = 300) -> Iterator["Sender"]:
        """Sends in the background while the `with` block runs, for `seconds` at most."""
        done = threading.Event()

        def stream() -> None:
            for _ in _ticks(int(seconds * rate), rate):
                if done.is_set():
                    return
                self._send_next(size)

        thread = threading.Thread(target=stream, daemon=True)
        thread.start()
        try:
            yield self
        finally:
            done.set()
            thread.join()

    def _send_next(self, size: int) -> None:
        self.socket.sendto(payload(self.sent, size), self._destination)
        self.sent += 1


def _ticks(count: int, rate: float) -> Iterator[None]:
    """Makes up for at most 10 ms, so that a stall on a busy machine does not end in a burst."""
    due = time.monotonic()
    for _ in range(count):
        now = time.monotonic()
        if due > now:
            time.sleep(due - now)
        yield
        due = max(due, now - 0.01) + 1 / rate


class Message(NamedTuple):
    data: bytes
    ancillary: list[tuple[int, int, bytes]]
    flags: int
    sender: Any


class Collector:
    """Empties a socket in the background, since only root can give it a large buffer."""

    def __init__(self, sock: socket.socket) -> None:
        self.socket = sock
        self._messages: list[Message] = []
        self._lock = threading.Lock()
        self._closing, self._closer = socket.socketpair()
        for option in socket.SO_RCVBUF, SO_RCVBUFFORCE:
            with suppress(PermissionError):
                sock.setsockopt(socket.SOL_SOCKET, option, 64 << 20)
        self._thread = threading.Thread(target=self._collect, daemon=True)
        self._thread.start()

    @property
    def messages(self) -> list[Message]:
        """Everything that has reached the socket by now."""
        self._drain()
        return self._messages.copy()

    def take(self) -> list[Message]:
        """The same, and forgets them."""
        self._drain()
        with self._lock:
            taken, self._messages = self._messages, []
        return taken

    def clear(self) -> None:
        self.take()

    def close(self) -> None:
        if self._thread.is_alive():
            self._closer.close()
            self._thread.join()
            self._closing.close()
            self.socket.close()

    def _collect(self) -> None:
        poll = select.poll()
        poll.register(self.socket, select.POLLIN)
        poll.register(self._closing, select.POLLIN)
        while self._closing.fileno() not in dict(poll.poll()):
            self._drain()

    def _drain(self) -> None:
        # The error is EAGAIN, or tells that the link went down or the socket was closed.
        with self._lock, suppress(OSError):
            while True:
                self._messages.append(Message(*self.socket.recvmsg(70000, 64, socket.MSG_DONTWAIT)))


class Receiver(Collector):
    """A member of a group, for any source or the ones given, until close()."""

    def __init__(self, sock: socket.socket, index: int, group: str, port: int,
                 sources: Iterable[str]) -> None:
        level = socket.IPPROTO_IPV6 if sock.family == socket.AF_INET6 else socket.IPPROTO_IP
        request = struct.pack("I0P", index) + _sockaddr_storage(group)
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        sock.bind((group, port))
        for source in sources:
            sock.setsockopt(level, MCAST_JOIN_SOURCE_GROUP, request + _sockaddr_storage(source))
        if not sources:
            sock.setsockopt(level, MCAST_JOIN_GROUP, request)
        super().__init__(sock)

    def payloads(self, source: str | None = None) -> list[bytes]:
        return [each.data for each in self.messages if source in (None, each.sender[0])]

    def numbers(self, source: str | None = None) -> list[int]:
        """Those of a Sender's datagrams, in order of arrival. A damaged datagram is an error."""
        numbers = []
        for data in self.payloads(source):
            number, size = HEADER.unpack_from(data)
            assert data == payload(number, size), f"datagram {number} is damaged"
            numbers.append(number)
        return numbers

    def wait_for(self, number: int = 0, source: str | None = None) -> None:
        """Waits for this datagram or any later one."""
        until(lambda: max(self.numbers(source), default=-1) >= number, f"datagram {number}")

    def expect(self, numbers: Iterable[int], source: str | None = None,
               timeout: float = TIMEOUT) -> None:
        """Waits for all of these datagrams, and checks that none at all has come twice."""
        wanted = set(numbers)
        with suppress(TimeoutError):
            until(lambda: wanted.issubset(self.numbers(source)), timeout=timeout)
        arrived = Counter(self.numbers(source))
        missing = sorted(wanted.difference(arrived))
        repeated = [number for number, count in arrived.items() if count > 1]
        assert not missing, f"{len(missing)} of {len(wanted)} datagrams are missing: {missing[:20]}"
        assert not repeated, f"{len(repeated)} datagrams came more than once: {repeated[:20]}"


class Capture(Collector):
    """The frames that arrive at an interface from now on."""

    def __init__(self, sock: socket.socket, interface: str) -> None:
        sock.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        sock.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
        sock.bind((interface, ETH_P_ALL))
        super().__init__(sock)

    def frames(self) -> list[bytes]:
        return [_with_vlan_tag(message) for message in self.messages]

    def udp_to(self, address: str) -> list[bytes]:
        """The frames that carry UDP, or fragments, to this address."""
        packed = ip_address(address).packed
        return [frame for frame in self.frames() if _is_udp_to(frame, packed)]

    def tshark(self, *arguments: str) -> str:
        pcap = struct.pack("IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 1 << 18, 1) + b"".join(
            struct.pack("4I", 0, 0, len(frame), len(frame)) + frame for frame in self.frames())
        return subprocess.run(["tshark", "-n", "-r", "-", *arguments], input=pcap, check=True,
                              stdout=subprocess.PIPE, timeout=4 * TIMEOUT).stdout.decode()


def _with_vlan_tag(message: Message) -> bytes:
    """The kernel takes the tag out of a frame and hands it over in a tpacket_auxdata."""
    status, tci, tpid = struct.unpack("I12xHH", message.ancillary[0][2])
    if not status & TP_STATUS_VLAN_VALID:
        return message.data
    return message.data[:12] + struct.pack("!HH", tpid, tci) + message.data[12:]


def _is_udp_to(frame: bytes, address: bytes) -> bool:
    start = 16 if frame[12:14] == b"\x81\x00" else 12
    ether_type, packet = frame[start:start + 2], frame[start + 2:]
    if ether_type == b"\x08\x00":
        return packet[16:20] == address and packet[9] == socket.IPPROTO_UDP
    if ether_type != b"\x86\xdd" or packet[24:40] != address:
        return False
    protocol = packet[40] if packet[6] == socket.IPPROTO_HOPOPTS else packet[6]
    return protocol in (socket.IPPROTO_UDP, socket.IPPROTO_FRAGMENT)
