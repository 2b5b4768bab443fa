# SPDX-License-Identifier: BSD-3-Clause

"""The whole network, which owns everything in it."""

from contextlib import ExitStack, closing, suppress
from itertools import chain, count
from pathlib import Path
from subprocess import TimeoutExpired
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from .node import Interface, Node
from .router import CommandError, Router
from .segment import Lan, Radio, connect

N = TypeVar("N", bound=Node)


class Network:
    """Further keywords of radio(), wire(), lan() and host() are keys of the routers' new ports."""

    def __init__(self) -> None:
        self.nodes: dict[str, Node] = {}
        self._segments = count(1)
        self._resources = ExitStack()
        self.folder = Path(self._resources.enter_context(TemporaryDirectory(dir="/run")))
        self._hub = self._add(Node, "_hub")
        self._hub.sysctl("ipv6/conf/default/disable_ipv6", 1)
        # Where br_netfilter is loaded, bridges would discard malformed IP.
        with suppress(FileNotFoundError):
            self._hub.sysctl("bridge/bridge-nf-call-iptables", 0)
            self._hub.sysctl("bridge/bridge-nf-call-ip6tables", 0)

    def __enter__(self) -> "Network":
        return self

    def __exit__(self, *exception: object) -> None:
        self._resources.close()

    def _add(self, kind: type[N], name: str) -> N:
        node = kind(name, len(self.nodes), self.folder / name)
        self.nodes[name] = self._resources.enter_context(closing(node))
        node.ip("link set lo up")
        return node

    def router(self, name: str) -> Router:
        return self._add(Router, name)

    def routers(self, *names: str) -> list[Router]:
        return [self.router(name) for name in names]

    def host(self, name: str, *routers: Router, **port: Any) -> Node:
        """A host on a new LAN with these routers; with none, a bare node to attach later."""
        host = self._add(Node, name)
        if routers:
            self.lan(*routers, host, **port)
        return host

    def radio(self, *pairs: tuple[Node, Node], link_mtu: int = 1500, **port: Any) -> Radio:
        """A channel on which the two nodes of each pair hear each other."""
        radio = Radio(self._hub, next(self._segments), link_mtu)
        for node in dict.fromkeys(chain(*pairs)):
            radio.attach(node, **port)
        if pairs:
            radio.link(*pairs)
        return radio

    def lan(self, *nodes: Node, snooping: bool = False, link_mtu: int = 1500, **port: Any) -> Lan:
        lan = Lan(self._hub, next(self._segments), link_mtu, snooping)
        for node in nodes:
            lan.attach(node, **port)
        return lan

    def wire(self, a: Node, b: Node, link_mtu: int = 1500,
             **port: Any) -> tuple[Interface, Interface]:
        """A bare veth pair: a wired mesh link between routers, otherwise a host port."""
        between_routers = isinstance(a, Router) and isinstance(b, Router)
        role = {"role": "mesh", "medium": "wired"} if between_routers else {"role": "host"}
        return connect(a, b, next(self._segments), link_mtu, {**role, **port})

    def _routers(self, started: bool) -> list[Router]:
        return [node for node in self.nodes.values()
                if isinstance(node, Router) and node.started == started]

    def start(self, **settings: Any) -> None:
        """Starts the routers that are not running, each with these further settings."""
        routers = self._routers(started=False)
        for router in routers:
            router.configure(**settings)
            router.start(wait=False)
        for router in routers:
            router.wait_until_ready()

    def stop(self) -> None:
        """Stops the routers, and checks that each exits cleanly."""
        with ExitStack() as stops:
            for router in self._routers(started=True):
                stops.callback(router.stop)

    def report(self) -> str:
        """What each program printed and what each router knows, to explain a failure."""
        parts = [f"--- {node}: {process.name}\n{process.output[-6000:]}"
                 for node in self.nodes.values() for process in node.processes]
        for router in self._routers(started=True):
            with suppress(CommandError, TimeoutExpired):
                for command in "show drops", "show sessions", "show members":
                    parts.append(f"--- {router}: {command}\n{router.ctl_text(command)[:3000]}")
        return "\n".join(parts)
