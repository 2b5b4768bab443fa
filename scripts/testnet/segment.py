# SPDX-License-Identifier: BSD-3-Clause

"""What joins nodes. The bridges of radios and LANs live in a node of their own, the hub."""

from itertools import count
from typing import Any

from .node import Interface, Node
from .process import until
from .traffic import Capture

# Linux takes up to a second to notice the carrier of a veth whose two ends have the same index.
_indexes = count(1000)


def _add_veth(near: Interface, mtu: int) -> None:
    near.node.ip(f"link add {near.name} index {next(_indexes)} mtu {mtu} type veth "
                 f"peer name {near.peer_name} index {next(_indexes)} mtu {mtu} "
                 f"netns {near.peer.namespace.path}")


def _wait_for_carrier(near: Interface) -> None:
    until(lambda: near.node.is_running(near.name) and near.peer.is_running(near.peer_name),
          f"a carrier on {near.name} of {near.node}")


def connect(a: Node, b: Node, number: int, mtu: int,
            port: dict[str, Any]) -> tuple[Interface, Interface]:
    near = Interface(a, a.name_interface("wire"), number, b, b.name_interface("wire"))
    far = Interface(b, near.peer_name, number, a, near.name)
    _add_veth(near, mtu)
    a.add_interface(near, port)
    b.add_interface(far, port)
    _wait_for_carrier(near)
    return near, far


def replace_veth(near: Interface, mtu: int = 1500) -> None:
    """Makes a deleted wire anew."""
    _add_veth(near, mtu)
    for end in near, near.peer[near.peer_name]:
        Node.add_interface(end.node, end, {})  # its addresses, and no second port
    _wait_for_carrier(near)


class Bridge:
    """bridge[node] is that node's interface; `name` is the bridge's own, on `hub`."""

    kind: str
    role: str

    def __init__(self, hub: Node, number: int, mtu: int, options: str) -> None:
        self.hub = hub
        self.name = f"{self.kind}{number}"
        self.interfaces: dict[Node, Interface] = {}
        self._number = number
        self._mtu = mtu
        hub.ip(f"link add {self.name} up type bridge {options}")

    def __getitem__(self, node: Node) -> Interface:
        return self.interfaces[node]

    def attach(self, node: Node, **port: Any) -> Interface:
        """A router gets a port for the new interface, with these further keys."""
        interface = Interface(node, node.name_interface(self.kind), self._number,
                              self.hub, f"{self.name}.{node.number}")
        _add_veth(interface, self._mtu)
        self.hub.ip(f"link set {interface.peer_name} master {self.name} up")
        node.add_interface(interface, {"role": self.role, **port})
        _wait_for_carrier(interface)
        self.interfaces[node] = interface
        return interface


class Lan(Bridge):
    """A switch for hosts and the routers that serve them."""

    kind = "lan"
    role = "host"

    def __init__(self, hub: Node, number: int, mtu: int, snooping: bool) -> None:
        versions = "mcast_igmp_version 3 mcast_mld_version 2"
        super().__init__(hub, number, mtu, f"mcast_snooping {int(snooping)} {versions}")


class Radio(Bridge):
    """A channel on which each frame reaches exactly the nodes that hear its sender."""

    kind = "radio"
    role = "mesh"

    def __init__(self, hub: Node, number: int, mtu: int) -> None:
        super().__init__(hub, number, mtu, "mcast_snooping 0 ageing_time 0")
        self._nft(f"""table bridge {self.name} {{
            set hears {{ type ifname . ifname; }}
            chain air {{
                type filter hook forward priority 0;
                iifname . oifname @hears accept
                iifname "{self.name}.*" drop
            }}
        }}""")

    def capture(self) -> Capture:
        """Everything that any node transmits."""
        self.hub.ip(f"link set {self.name} promisc on")
        return self.hub.capture(self.name)

    def link(self, *pairs: tuple[Node, Node], one_way: bool = False) -> None:
        """Brings each pair into range; one way, only the second comes to hear the first."""
        self._nft(f"add element {self._elements(pairs, one_way)}")

    def cut(self, *pairs: tuple[Node, Node], one_way: bool = False) -> None:
        """Undoes link(); one way, only the second stops hearing the first."""
        self._nft(f"delete element {self._elements(pairs, one_way)}")

    def _elements(self, pairs: tuple[tuple[Node, Node], ...], one_way: bool) -> str:
        directions = pairs if one_way else pairs + tuple((b, a) for a, b in pairs)
        names = ", ".join(f'"{self[a].peer_name}" . "{self[b].peer_name}"' for a, b in directions)
        return f"bridge {self.name} hears {{ {names} }}"

    def _nft(self, script: str) -> None:
        self.hub.run("nft", script)
