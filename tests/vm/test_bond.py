# SPDX-License-Identifier: BSD-3-Clause

"""DPDK's LACP bond against the kernel's."""

import json
import time
from itertools import pairwise

import pytest

from gateway import RATE, VFIO, stream
from testnet import Interface, Node, until
from testnet.machine import load_module

IN_USE = 0x30  # LACP's states "collecting" and "distributing"
# With lacp_rate fast, the kernel gives a partner up after this many seconds of silence.
LACP_TIMEOUT = 3


def lay_bond(net, router, far, **port):
    """Joins them by two cables, and returns those."""
    load_module("bonding")
    cables = [net.cable(router, far, "e1000e", VFIO) for _ in range(2)]
    for cable in cables:
        del router.ports[cable.near.name]
        far.ip(f"address flush dev {cable.far.name}", f"link set {cable.far.name} down")
        # A virtio NIC has no speed of its own, and LACP leaves such a link out.
        far.run("ethtool", "-s", cable.far.name, "speed", "1000", "duplex", "full")
    far.interfaces.clear()
    far.ip("link add bond1 type bond mode 802.3ad lacp_rate fast miimon 100",
           *(f"link set {cable.far.name} master bond1" for cable in cables))
    Node.add_interface(far, Interface(far, "bond1", 50, router, "bond"), {})
    own = Interface(router, "bond", 50, far, "bond1")
    members = ",".join(f"slave={cable.nic.address}" for cable in cables)
    router.add_port("bond", device=f"net_bonding0,mode=4,{members}",
                    addresses=[f"{own.ipv4}/24", f"{own.ipv6}/64"], **port)
    return cables


def wait_until_aggregated(far):
    def aggregated():
        members = json.loads(far.run("ip", "-j", "-d", "link", "show", "master", "bond1").stdout)
        links = [member["linkinfo"]["info_slave_data"] for member in members]
        return all(link["mii_status"] == "UP" and link[state] & IN_USE == IN_USE for link in links
                   for state in ("ad_actor_oper_port_state", "ad_partner_oper_port_state"))

    until(aggregated, "both links to join the bond")


def assert_lacp_keeps_time(far, cable):
    capture, times = far.capture(cable.far.name), []

    def enough():
        times.extend(time.monotonic() for message in capture.take()
                     if message.data[12:14] == b"\x88\x09")
        return len(times) > 8

    until(enough, "nine LACPDUs")
    assert max(later - earlier for earlier, later in pairwise(times)) < LACP_TIMEOUT


def test_an_idle_bond_keeps_sending_lacp(net):
    router, far = net.unit("router"), net.host("far")
    cables = lay_bond(net, router, far, role="mesh", medium="wired")
    net.start()
    wait_until_aggregated(far)
    assert_lacp_keeps_time(far, cables[0])


@pytest.mark.parametrize("workers", [1, 2])
def test_a_loaded_bond_forwards_and_outlasts_a_cable(net, workers):
    router, far = net.unit("router"), net.host("far")
    near = net.host("near", router)
    cables = lay_bond(net, router, far, role="host", join=["239.3.0.1"])
    net.start(workers=workers)
    wait_until_aggregated(far)
    stream(far, near, out="bond1")
    stream(near, far, into="bond1")

    receiver, sender = far.receiver("239.3.0.1", interface="bond1"), near.sender("239.3.0.1")
    with sender.streaming(5 * RATE, size=1000):
        assert_lacp_keeps_time(far, cables[1])
    receiver.expect(range(sender.sent))

    # Whichever link the bond's hash prefers, one of the two rounds takes it away.
    for cable in cables:
        for nic in cable.nic, cable.far_nic:
            nic.set_carrier(False)
        stream(far, near, out="bond1")
        stream(near, far, into="bond1")
        for nic in cable.nic, cable.far_nic:
            nic.set_carrier(True)
        wait_until_aggregated(far)
