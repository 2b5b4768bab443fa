# SPDX-License-Identifier: BSD-3-Clause

"""A network in the guest of `scripts/test vm`, which can also have PCI NICs and the unit.

    router = net.unit("a")                      # the packaged daemon, under systemd
    source, sink = net.host("source"), net.host("sink", router)
    cable = net.cable(router, source, "e1000", "vfio-pci")
    net.start()
    cable.nic.set_carrier(False)
"""

from contextlib import closing
from typing import Any

from .cable import Cable
from .network import Network
from .node import Node
from .router import Router
from .unit import UnitRouter


class GuestNetwork(Network):
    def unit(self, name: str) -> UnitRouter:
        return self._add(UnitRouter, name)

    def cable(self, router: Router, peer: Node, model: str, binding: str, link_mtu: int = 1500,
              multiqueue: bool = False, **port: Any) -> Cable:
        """As wire(), from a NIC of this model. `binding` is its driver, as for Nic.bind()."""
        role = {"role": "mesh", "medium": "wired"} if isinstance(peer, Router) else {"role": "host"}
        cable = self._resources.enter_context(closing(Cable(router, peer, next(self._segments))))
        cable.lay(model, link_mtu, multiqueue, role)
        cable.attach(binding, link_mtu, {**role, **port})
        return cable

    def report(self) -> str:
        journals = [f"--- {node}: the journal\n{node.log[-6000:]}"
                    for node in self.nodes.values() if isinstance(node, UnitRouter)]
        return "\n".join([*journals, super().report()])
