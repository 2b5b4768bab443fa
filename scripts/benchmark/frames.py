# SPDX-License-Identifier: BSD-3-Clause

"""Sessions, their frames, and pcap files."""

import random
import struct
from collections.abc import Iterable, Sequence
from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple, TypeVar

SOURCES = ["10.80.0.0/16", "fd80::/16"]
GROUPS_PER_SOURCE = 250
TTL = 64
ETHER_LEN = 14
SENDER_MAC = bytes.fromhex("020000000001")
# The usual Toeplitz key, as far as a pair of IPv4 addresses reaches into it.
RSS_KEY = 0x6d5a56da255b0ec24167253d
# The widest step between IDs that a router still follows as one numbering.
ID_STEP = 1024
COPY_LAG = 100

T = TypeVar("T")
Load = Sequence[bytes]


class Session(NamedTuple):
    source: bytes
    group: bytes


def sessions(count: int, first: int = 0, ipv6: bool = False) -> list[Session]:
    """Each has a group of its own."""
    source, group = map(ip_address, ("fd80::1", "ff15::1") if ipv6 else ("10.80.0.1", "239.1.0.0"))
    size, sources, groups = len(source.packed), int(source), int(group)
    return [Session((sources + n // GROUPS_PER_SOURCE).to_bytes(size, "big"),
                    (groups + n).to_bytes(size, "big")) for n in range(first, first + count)]


def shuffled(items: Sequence[T]) -> list[T]:
    """Traffic in the order that its sessions were made would walk memory too neatly."""
    return random.Random(1).sample(items, len(items))


def rss_queue(session: Session, queues: int) -> int:
    """Where a NIC would put an IPv4 session."""
    addresses = int.from_bytes(session.source + session.group, "big")
    result = 0
    for bit in range(64):
        if addresses >> (63 - bit) & 1:
            result ^= RSS_KEY >> (64 - bit)
    return result % 128 % queues


def checksum(data: bytes) -> int:
    """RFC 1071, of an even number of bytes that are not all zero. A valid header gives 0."""
    return -int.from_bytes(data, "big") % 0xffff


def group_mac(group: bytes) -> bytes:
    if len(group) == 16:
        return b"\x33\x33" + group[12:]
    return bytes([1, 0, 0x5e, group[1] & 0x7f]) + group[2:]


def _udp(session: Session, size: int, number: int) -> bytes:
    ports = struct.pack("!HHH", 5000, 5000, size)
    payload = (number.to_bytes(2, "big") + bytes(range(256)) * (size // 256 + 1))[:size - 8]
    pseudo_header = session.source + session.group + struct.pack("!HH", 17, size)
    return ports + struct.pack("!H", checksum(pseudo_header + ports + payload) or 0xffff) + payload


def frame(session: Session, size: int = 64, number: int = 0) -> bytes:
    """A UDP datagram. `size` is even, and leaves out the frame check sequence."""
    ether = group_mac(session.group) + SENDER_MAC
    addresses = session.source + session.group
    if len(session.group) == 16:
        udp = _udp(session, size - ETHER_LEN - 40, number)
        return ether + struct.pack("!HIHBB", 0x86dd, 6 << 28, len(udp), 17, TTL) + addresses + udp
    start = struct.pack("!HHHHBB", 0x4500, size - ETHER_LEN, number, 0, TTL, 17)
    header = start + struct.pack("!H", checksum(start + addresses)) + addresses
    return ether + b"\x08\x00" + header + _udp(session, size - ETHER_LEN - 20, number)


def is_data(frame: bytes) -> bool:
    """Of the IPv4 sessions above, and so no protocol's."""
    return frame[12:14] == b"\x08\x00" and frame[ETHER_LEN + 16] == 239


def from_hosts(of: Sequence[Session], size: int = 64, at_least: int = 1000) -> list[bytes]:
    """The sessions in turn. Small tables repeat, so that their files are equally long."""
    return [frame(session, size) for session in shuffled(of)] * max(at_least // len(of), 1)


def from_mesh(of: Sequence[Session]) -> list[bytes]:
    """Each packet twice. A session's IDs go once round, so each loop of the file is a new lap."""
    order = shuffled(of)
    fresh = [frame(session, number=number)
             for number in range(1, 1 << 16, ID_STEP) for session in order]
    mixed = [each for pair in zip(fresh[COPY_LAG:], fresh) for each in pair]
    return fresh[:COPY_LAG] + mixed + fresh[-COPY_LAG:]


def write_pcap(path: Path, frames: Iterable[bytes]) -> Path:
    path.write_bytes(struct.pack("=IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1) + b"".join(
        struct.pack("=IIII", 0, 0, len(each), len(each)) + each for each in frames))
    return path


def read_pcap(path: Path) -> list[bytes]:
    data, at, frames = path.read_bytes(), 24, []
    while at < len(data):
        size = struct.unpack_from("=I", data, at + 8)[0]
        frames.append(data[at + 16:at + 16 + size])
        at += 16 + size
    return frames
