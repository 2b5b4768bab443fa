# SPDX-License-Identifier: BSD-3-Clause

"""What the tests of NICs share: the packaged daemon between a host on a NIC and one on a veth."""

from itertools import count

import pytest

from testnet import Interface, until

GROUPS = "239.1.2.3", "ff15::123"
UIO, VFIO = "uio_pci_generic", "vfio-pci"
MODELS = "virtio", "e1000", "e1000e", "vmxnet3"

# An emulated CPU sends and forwards slowly.
RATE = 100
_ports = count(6000)


def each_nic(*brief):
    """Runs a test for each model on each driver. The pairs that are named are marked `brief`."""
    return pytest.mark.parametrize("model, binding", [
        pytest.param(model, binding, marks=[pytest.mark.brief] * ((model, binding) in brief))
        for model in MODELS for binding in (UIO, VFIO)])


def stream(source, sink, groups=GROUPS, size=64, out="eth0", into="eth0"):
    """Checks that datagrams to each group go from one host to the other, each of them once."""
    for group in groups:
        port = next(_ports)
        receiver = sink.receiver(group, port=port, interface=into)
        sender = source.sender(group, port=port, interface=out)
        # The router may have the membership from an earlier run, or have to ask for it.
        until(lambda: sender.send(size=size) and receiver.messages, f"a datagram to {group}")
        receiver.expect(sender.send(20, rate=RATE, size=size))
        receiver.close()


class Gateway:
    """far --- NIC --- router --- veth --- near"""

    def __init__(self, net, model, binding, link_mtu=1500, **cable):
        self.router = net.unit("router")
        self.far, self.near = net.host("far"), net.host("near", self.router, link_mtu=link_mtu)
        self.cable = net.cable(self.router, self.far, model, binding, link_mtu, **cable)
        self.nic, self.port = self.cable.nic, self.cable.near.name

    def exchange(self, size=64, interface="eth0"):
        """Both families, both ways. `interface` is the far host's."""
        stream(self.far, self.near, size=size, out=interface)
        stream(self.near, self.far, size=size, into=interface)

    def wait_for_warning(self, words, **patience):
        until(lambda: words in (self.router.port_info(self.port)["warning"] or ""),
              f"the port to say {words!r}", **patience)

    def wait_for_state(self, state):
        until(lambda: self.router.port_info(self.port)["state"] == state,
              f"the port to be {state}")

    def add_vlan(self, vlan):
        """Gives both ends of the cable that VLAN, and returns the far host's interface on it."""
        link = {key: value for key, value in self.router.ports[self.port].items()
                if key in ("device", "interface", "driver")}
        own = Interface(self.router, f"vlan{vlan}", vlan, self.far, f"eth0.{vlan}")
        self.router.add_port(own.name, role="host", vlan=vlan, **link,
                             addresses=[f"{own.ipv4}/24", f"{own.ipv6}/64"])
        self.far.ip(f"link add {own.peer_name} link eth0 type vlan id {vlan}")
        self.far.add_interface(Interface(self.far, own.peer_name, vlan, self.router, own.name), {})
        # The kernel would pick the address of its first interface for IPv4 multicast.
        self.far.ip(f"route replace 224.0.0.0/4 dev {own.peer_name}")
        return own.peer_name
