# SPDX-License-Identifier: BSD-3-Clause

"""A cable in the guest, from a router's NIC to one that the kernel drives for another node."""

import subprocess
from contextlib import ExitStack, closing
from typing import Any

from .machine import Nic, monitor
from .node import Interface, Node
from .process import until
from .router import Router

# scripts/guest/boot bridges these two taps. There is one such cable.
MULTIQUEUE_NEAR = {"type": "tap", "ifname": "near", "script": "no", "downscript": "no", "queues": 4}
MULTIQUEUE_FAR = {"type": "tap", "ifname": "far", "script": "no", "downscript": "no", "queues": 1}


def _hand_over(nic: Nic, interface: Interface, mtu: int, port: dict[str, Any]) -> None:
    """Gives a NIC to the kernel's own driver, and its interface to a node."""
    nic.bind("kernel")
    subprocess.run(["ip", "link", "set", nic.interface(), "mtu", str(mtu), "name", interface.name,
                    "netns", interface.node.namespace.path], check=True)
    interface.node.add_interface(interface, port)
    until(lambda: interface.node.is_running(interface.name), f"a carrier on {interface.name}")


class Cable:
    """`nic` is the router's, and its port is named as `near` is. `far` is the other node's end."""

    def __init__(self, router: Router, peer: Node, segment: int) -> None:
        self.near = Interface(router, f"nic{segment}", segment, peer, peer.name_interface("wire"))
        self.far = Interface(peer, self.near.peer_name, segment, router, self.near.name)
        self._router = router
        self._resources = ExitStack()

    def lay(self, model: str, mtu: int, multiqueue: bool, far_port: dict[str, Any]) -> None:
        near: dict[str, Any] = {"type": "hubport", "hubid": self.near.segment}
        far, properties = near, {}
        if multiqueue:
            near, far = MULTIQUEUE_NEAR, MULTIQUEUE_FAR
            properties = {"mq": True, "vectors": 10}
        else:
            # A hub on which no one listens makes the sender wait, and QEMU may never wake it. A
            # spare port always listens, so frames for a stopped NIC are lost as on a real cable.
            spare = f"spare{self.near.segment}"
            monitor()("netdev_add", id=spare, **near)
            self._resources.callback(monitor(), "netdev_del", id=spare)
        self.nic = self._resources.enter_context(
            closing(Nic(model, self.near.mac, near, **properties)))
        self.far_nic = self._resources.enter_context(closing(Nic("virtio", self.far.mac, far)))
        _hand_over(self.far_nic, self.far, mtu, far_port)

    def attach(self, driver: str, mtu: int, port: dict[str, Any]) -> None:
        """Makes the router's port: an `interface` if `driver` is "kernel", or else a `device`."""
        if driver == "kernel":
            _hand_over(self.nic, self.near, mtu, port)
            return
        self.nic.bind(driver)
        addresses = [f"{self.near.ipv4}/24", f"{self.near.ipv6}/64"]
        self._router.add_port(self.near.name,
                              **{"device": self.nic.address, "addresses": addresses, **port})

    def close(self) -> None:
        self._resources.close()
