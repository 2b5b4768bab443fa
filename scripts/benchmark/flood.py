# SPDX-License-Identifier: BSD-3-Clause

"""Sends the 1,000 sessions as fast as it can, until it is killed.

Each call leaves the kernel a train of datagrams to cut up. Any program that sends frame by frame
does the same kernel work as the forwarder, and so cannot offer more than that takes.
"""

import socket
from ipaddress import ip_address
from itertools import cycle

from . import frames

UDP_SEGMENT = 103
PAYLOAD = 64 - frames.ETHER_LEN - 20 - 8
TRAIN = bytes(64 * PAYLOAD)


def open_sender(source: bytes) -> socket.socket:
    sock = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sock.setsockopt(socket.IPPROTO_IP, socket.IP_TRANSPARENT, 1)
    sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, frames.TTL)
    sock.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_LOOP, 0)
    sock.setsockopt(socket.IPPROTO_UDP, UDP_SEGMENT, PAYLOAD)
    sock.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"eth0")
    sock.bind((str(ip_address(source)), 5000))
    return sock


def main() -> None:
    table = frames.shuffled(frames.sessions(1000))
    senders = {source: open_sender(source) for source in {session.source for session in table}}
    streams = [(senders[source], (str(ip_address(group)), 5000)) for source, group in table]
    print("flood: ready", flush=True)
    for sender, destination in cycle(streams):
        sender.sendto(TRAIN, destination)


if __name__ == "__main__":
    main()
