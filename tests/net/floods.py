# SPDX-License-Identifier: BSD-3-Clause

"""Usage: floods.py KIND MAC ADDRESS. Sends one kind of frame on eth0, as fast as it can.

It ends when it is killed, or after a minute. test_overload.py runs it in a namespace.
"""

import random
import signal
import socket
import struct
import sys
from itertools import cycle

FRAMES = 2048
MANET_ROUTERS, IGMP_ROUTERS = bytes([224, 0, 0, 109]), bytes([224, 0, 0, 22])

chance = random.Random(1)


def checksummed(data, at):
    total = int.from_bytes(data, "big") % 0xffff
    return data[:at] + struct.pack("!H", 0xffff - total) + data[at + 2:]


def ip(source, group, protocol, ttl, payload):
    header = struct.pack("!BxHxxxxBBxx", 0x45, 20 + len(payload), ttl, protocol) + source + group
    return checksummed(header, 10) + payload


def udp(source, group, port, ttl, payload):
    header = struct.pack("!HHHxx", port, port, 8 + len(payload))
    return ip(source, group, socket.IPPROTO_UDP, ttl, header + payload)


def any_group():
    return b"\xee" + chance.randbytes(3)


def queries(source):
    """A full packet of them, for random sessions."""
    messages = (b"\xe0\x93\x00\x17\x0b" + chance.randbytes(5) + b"\0\0\x01\0" + any_group()
                + b"\0\x03\x80\x80\0" for _ in range(60))
    return udp(source, MANET_ROUTERS, 269, 1, b"\0" + b"".join(messages))


def reports(source):
    records = [b"\x04\0\0\0" + any_group() for _ in range(100)]
    report = struct.pack("!B5xH", 0x22, len(records)) + b"".join(records)
    return ip(source, IGMP_ROUTERS, socket.IPPROTO_IGMP, 1, checksummed(report, 2))


def first_packets(source):
    return udp(source, any_group(), 5000, 32, bytes(18))


def garbage(source):
    """Noise that begins at the IP header, the RFC 5444 header, or within a message."""
    noise = chance.randbytes(chance.randrange(20, 1400))
    message = b"\0\xe0\x93" + struct.pack("!H", 4 + len(noise)) + noise
    return chance.choice([noise, *(udp(source, MANET_ROUTERS, 269, 1, payload)
                                   for payload in (noise, message))])


def main(kind, mac, address):
    make = {each.__name__: each for each in (queries, reports, first_packets, garbage)}[kind]
    ether = bytes.fromhex("01005e000001" + mac.replace(":", "") + "0800")
    frames = [ether + make(socket.inet_aton(address)) for _ in range(FRAMES)]
    sock = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
    sock.bind(("eth0", 0))
    signal.alarm(60)
    for frame in cycle(frames):
        try:
            sock.send(frame)
        except OSError:  # a queue is full
            pass


if __name__ == "__main__":
    main(*sys.argv[1:])
