# SPDX-License-Identifier: BSD-3-Clause

"""802.11 radios in the guest: the kernel's whole wireless stack, on mac80211_hwsim.

    with closing(Air()) as air:
        air.line(a, b, c)                       # each has wlan0, still down and in managed mode
        ...                                     # set them up with iw
        air.wait_for_neighbors()
        air.frames_to("239.1.2.3")              # who sent each, and at what rate

A router's port on its radio is radio0. Node N has the address 10.77.0.N/24 there.
"""

import re
import socket
import struct
import subprocess
from ipaddress import ip_address
from pathlib import Path
from typing import NamedTuple

from .node import Node
from .process import until
from .router import Router
from .traffic import Capture

INTERFACE = "wlan0"
MONITOR = "hwsim0"  # shows every frame that any radio sends
RADIOS = Path("/sys/class/mac80211_hwsim")
DEBUGFS = Path("/sys/kernel/debug/ieee80211")

RADIOTAP = struct.Struct("<2xH13xB")  # as hwsim lays it out: its length, and the rate in 500 kb/s
MAC_HEADER = struct.Struct("4x6s6s")  # the receiver and the transmitter
CHECKSUM_BYTES = 4  # which hwsim leaves out


class Frame(NamedTuple):
    sender: Node
    rate_mbps: float
    length: int


def _run(*argv: str) -> None:
    subprocess.run(argv, check=True)


class Air:
    """One at a time, since it loads and unloads the module."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._by_mac: dict[str, Node] = {}
        self._monitor: Capture | None = None

    def line(self, *nodes: Node) -> None:
        """Gives each node a radio, which hears only those of the nodes before and after it."""
        _run("modprobe", "mac80211_hwsim", f"radios={len(nodes)}")
        _run("udevadm", "settle")
        self.nodes = list(nodes)
        phys = sorted(RADIOS.glob("*/ieee80211/*"))
        names = [next(phy.glob("device/net/*")).name for phy in phys]
        for place, (node, phy) in enumerate(zip(nodes, phys, strict=True)):
            # Two radios hear each other if their masks share a bit.
            (DEBUGFS / phy.name / "hwsim/group").write_text(str(0b11 << place))
            self._by_mac[(phy / "macaddress").read_text().strip()] = node
            _run("iw", "phy", phy.name, "set", "netns", "name", node.namespace.path)
        # Only now is the name free in the guest's own namespace, where the unit's router is.
        for node, name in zip(nodes, names):
            node.ip(f"link set {name} name {INTERFACE}",
                    f"address add 10.77.0.{node.number}/24 dev {INTERFACE}")
            if isinstance(node, Router):
                node.add_port("radio0", role="mesh", interface=INTERFACE)
        _run("ip", "link", "set", MONITOR, "up")

    def neighbors(self, node: Node) -> set[Node]:
        """Those that its radio takes data from."""
        stations = node.run("iw", "dev", INTERFACE, "station", "dump").stdout.split("Station ")
        return {self._by_mac[station.split()[0]] for station in stations
                if re.search(r"authorized:\s+yes", station)
                and not re.search(r"mesh plink:\t(?!ESTAB)", station)}

    def wait_for_neighbors(self) -> None:
        for left, right in zip(self.nodes, self.nodes[1:]):
            until(lambda: left in self.neighbors(right) and right in self.neighbors(left),
                  f"the radios of {left} and {right} to find each other")

    def sender_of(self, frame: bytes) -> Node:
        """The node whose radio has this Ethernet frame's source address."""
        return self._by_mac[frame[6:12].hex(":")]

    def listen(self) -> None:
        """Starts to record the air, and forgets what was recorded before."""
        if not self._monitor:
            self._monitor = Capture(socket.socket(socket.AF_PACKET, socket.SOCK_RAW), MONITOR)
        self._monitor.clear()

    def frames_to(self, group: str) -> list[Frame]:
        """The transmissions to this group's MAC address since listen()."""
        assert self._monitor, "listen() comes first"
        frames = []
        for message in self._monitor.messages:
            start, rate = RADIOTAP.unpack_from(message.data)
            frame = message.data[start:]
            if len(frame) >= MAC_HEADER.size:  # an acknowledgement is shorter
                receiver, transmitter = MAC_HEADER.unpack_from(frame)
                if receiver == _group_mac(group):
                    frames.append(Frame(self._by_mac[transmitter.hex(":")], rate / 2,
                                        len(frame) + CHECKSUM_BYTES))
        return frames

    def close(self) -> None:
        if self._monitor:
            self._monitor.close()
        if self.nodes:
            _run("rmmod", "mac80211_hwsim")


def _group_mac(group: str) -> bytes:
    packed = ip_address(group).packed
    if len(packed) == 4:
        return b"\x01\x00\x5e" + bytes([packed[1] & 0x7f]) + packed[2:]
    return b"\x33\x33" + packed[12:]
