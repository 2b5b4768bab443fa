# SPDX-License-Identifier: BSD-3-Clause

"""A machine in the network, and its interfaces."""

import fcntl
import socket
import struct
import subprocess
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, SupportsBytes

from .namespace import Namespace
from .process import TIMEOUT, Process, command_line, environment
from .traffic import PORT, Capture, Receiver, Sender, family_of

SIOCGIFFLAGS = 0x8913
IFF_RUNNING = 0x40

SYSCTLS = {
    "ipv4/conf/all/rp_filter": 0,
    "ipv4/conf/default/rp_filter": 0,
    "ipv6/conf/default/accept_dad": 0,
    "ipv6/conf/default/router_solicitations": 0,
}


class Node:
    """Whatever it starts or opens ends with it. `folder` is for its files."""

    namespace_kind = Namespace

    def __init__(self, name: str, number: int, folder: Path) -> None:
        self.name = name
        self.number = number
        self.folder = folder
        self.interfaces: dict[str, Interface] = {}
        self.processes: list[Process] = []
        self._resources = ExitStack()
        self.namespace = self._resources.enter_context(closing(self.namespace_kind()))
        folder.mkdir()
        for key, value in SYSCTLS.items():
            self.sysctl(key, value)

    def __getitem__(self, name: str) -> "Interface":
        return self.interfaces[name]

    def __repr__(self) -> str:
        return self.name

    def close(self) -> None:
        self._resources.close()

    def run(self, *argv: object, input: str = "",
            check: bool = True) -> subprocess.CompletedProcess[str]:
        with self.namespace.entered():
            result = subprocess.run(
                command_line(argv), input=input, capture_output=True, text=True, errors="replace",
                timeout=TIMEOUT, cwd=self.folder, env=environment(self.folder))
        if check and result.returncode != 0:
            raise ChildProcessError(f"{argv} failed on {self}: {result.stdout}{result.stderr}")
        return result

    def spawn(self, *argv: object) -> Process:
        with self.namespace.entered():
            process = Process(argv, self.folder / f"{len(self.processes)}.log")
        self._resources.callback(process.close)
        self.processes.append(process)
        return process

    def ip(self, *commands: str) -> str:
        """Such as: node.ip("link set eth0 down", "link set eth0 mtu 1400")."""
        return self.run("ip", "-batch", "-", input="\n".join(commands) + "\n").stdout

    def sysctl(self, key: str, value: int) -> None:
        """Such as: node.sysctl("ipv4/conf/eth0/force_igmp_version", 2)."""
        with self.namespace.entered():
            Path("/proc/sys/net", key).write_text(str(value))

    def open_socket(self, family: int, kind: int = socket.SOCK_DGRAM,
                    protocol: int = 0) -> socket.socket:
        with self.namespace.entered():
            return self._resources.enter_context(socket.socket(family, kind, protocol))

    def index_of(self, interface: str) -> int:
        with self.namespace.entered():
            return socket.if_nametoindex(interface)

    def is_running(self, interface: str) -> bool:
        with self.namespace.entered(), socket.socket() as sock:
            reply = fcntl.ioctl(sock, SIOCGIFFLAGS, struct.pack("40s", interface.encode()))
        return bool(struct.unpack_from("H", reply, 16)[0] & IFF_RUNNING)

    def sender(self, group: str, *, port: int = PORT, ttl: int = 32, interface: str = "eth0",
               source: str | None = None) -> Sender:
        sock = self.open_socket(family_of(group))
        if source:
            sock.bind((source, 0))
        return Sender(sock, self.index_of(interface), group, port, ttl)

    def receiver(self, group: str, *, port: int = PORT, interface: str = "eth0",
                 sources: Sequence[str] = ()) -> Receiver:
        sock = self.open_socket(family_of(group))
        receiver = Receiver(sock, self.index_of(interface), group, port, sources)
        return self._resources.enter_context(closing(receiver))

    def capture(self, interface: str = "eth0") -> Capture:
        """The frames that arrive there."""
        capture = Capture(self.open_socket(socket.AF_PACKET, socket.SOCK_RAW), interface)
        return self._resources.enter_context(closing(capture))

    def inject(self, *frames: SupportsBytes, interface: str = "eth0") -> None:
        """Sends whole Ethernet frames, as bytes or scapy packets."""
        sock = self.open_socket(socket.AF_PACKET, socket.SOCK_RAW)
        for frame in frames:
            sock.sendto(bytes(frame), (interface, 0))

    def address(self, like: str, interface: str = "eth0") -> str:
        """Its address in the same family as `like`: the source of what it sends to that group."""
        own = self.interfaces[interface]
        return own.ipv6 if family_of(like) == socket.AF_INET6 else own.ipv4

    def name_interface(self, kind: str) -> str:
        return f"eth{len(self.interfaces)}"

    def add_interface(self, interface: "Interface", port: dict[str, Any]) -> None:
        """Addresses a new interface. The first carries the default routes."""
        name = interface.name
        routes = [f"route add {default} dev {name}" for default in ("0.0.0.0/0", "::/0")]
        self.ip(f"link set {name} address {interface.mac} addrgenmode none",
                f"link set {name} up",
                f"address add {interface.ipv4}/24 dev {name}",
                f"address add {interface.ipv6}/64 dev {name} nodad",
                f"address add {interface.link_local}/64 dev {name} nodad",
                *([] if self.interfaces else routes))
        self.interfaces[name] = interface


@dataclass
class Interface:
    """One end of a veth pair, with its default offloads. The other is `peer_name` on `peer`."""

    node: Node
    name: str
    segment: int
    peer: Node
    peer_name: str
    mac: str = field(init=False)
    ipv4: str = field(init=False)
    ipv6: str = field(init=False)
    link_local: str = field(init=False)

    def __post_init__(self) -> None:
        segment, node = self.segment, self.node.number
        self.mac = f"02:77:00:00:{segment:02x}:{node:02x}"
        self.ipv4 = f"10.77.{segment}.{node}"
        self.ipv6 = f"fd77:{segment}::{node}"
        self.link_local = f"fe80::{segment}:{node}"

    def capture_sent(self) -> Capture:
        """Listens at the other end, because DPDK's transmissions bypass captures at this one."""
        return self.peer.capture(self.peer_name)

    def capture_received(self) -> Capture:
        return self.node.capture(self.name)

    def deliver(self, *frames: SupportsBytes) -> None:
        """Makes these frames arrive at this interface, and at no other."""
        self.peer.inject(*frames, interface=self.peer_name)
