# SPDX-License-Identifier: BSD-3-Clause

"""Routers of the release and of today form one signed mesh, so an upgrade can go one at a time."""

from itertools import pairwise, product

import pytest
from test_asym import TIMERS
from test_security import write_keys
from test_unicast import addresses, assert_answered, host_behind, start

from testnet import PATIENT, until

MIXED = ["-".join(ages) for ages in product(["old", "new"], repeat=3) if len(set(ages)) > 1]
ALTERNATING = ["old-new-old", "new-old-new"]


def routers_of(net, release, ages, signed=True):
    """One for each word of `ages`, such as "old-new"."""
    routers = []
    for number, age in enumerate(ages.split("-")):
        routers.append(router := net.router(f"{age}{number}"))
        if age == "old":
            router.use(release.programs)
        if signed:
            write_keys(router, "next")
    return routers


def assert_all_was_understood(routers):
    """A mesh can deliver although some of its messages are refused, so this looks for refusals."""
    for router in routers:
        of_the_wire = {row["counter"] for row in router.ctl("help counters")
                       if row["group"] == "wire"}
        refused = of_the_wire.intersection(router.drops())
        assert of_the_wire and not refused, f"on {router}"


def assert_a_chain_delivers_once(net, routers, group, **protocol):
    net.radio(*pairwise(routers))
    source, sink = net.host("source", routers[0]), net.host("sink", routers[-1])
    net.start(protocol=PATIENT | protocol)

    receiver, sender = sink.receiver(group), source.sender(group)
    routers[-1].wait_for_member(group)
    receiver.expect(sender.send(100))
    receiver.expect(sender.send(20, size=1400))
    until(lambda: all(row["state"] == "acknowledged"
                      for router in routers[1:] for row in router.show("acks")),
          "each Join Reply to be acknowledged")
    assert [router.session(group)["role"] for router in routers] == [
        "source", "forwarder", "member"]
    assert_all_was_understood(routers)


@pytest.mark.parametrize("ages", MIXED)
def test_either_version_can_be_the_sources_router_the_relay_or_the_members(
        net, release, group, ages):
    assert_a_chain_delivers_once(net, routers_of(net, release, ages), group)


@pytest.mark.parametrize("ages", ALTERNATING)
def test_the_classic_format_is_shared_too(net, release, ages):
    routers = routers_of(net, release, ages, signed=False)
    assert_a_chain_delivers_once(net, routers, "239.1.2.3", wire_format="classic")


@pytest.mark.parametrize("ages", ["old-old-new-new", "new-old-new-old"])
def test_copies_by_an_old_and_a_new_relay_are_known_for_one_packet(net, release, group, ages):
    first, left, right, last = routers_of(net, release, ages)
    net.radio((first, left), (first, right), (left, last), (right, last))
    source, sink = net.host("source", first), net.host("sink", last)
    net.start(protocol=PATIENT | {"flood": [group]})

    receiver = sink.receiver(group)
    last.wait_for_member(group)
    sent = source.sender(group).send(100)
    until(lambda: last.show("drops")["duplicate"] >= len(sent), "each second copy to be dropped")
    receiver.expect(sent)


@pytest.mark.parametrize("ages", ALTERNATING)
def test_a_loop_round_a_one_way_link_may_pass_both_versions(net, release, group, ages):
    first, helper, last = routers = routers_of(net, release, ages)
    radio = net.radio((first, helper))
    radio.attach(last)
    radio.link((first, last), (last, helper), one_way=True)
    source, sink = net.host("source", first), net.host("sink", last)
    net.start(protocol=TIMERS)

    receiver, sender = sink.receiver(group), source.sender(group)
    with sender.streaming():
        receiver.wait_for()
        until(lambda: [row for row in last.show("loops") if row["state"] == "marked"],
              "a marked loop")
    receiver.expect(sender.send(100))
    assert_all_was_understood(routers)


@pytest.mark.parametrize("ages", ALTERNATING)
def test_unicast_crosses_both_versions(net, release, ages):
    routers = routers_of(net, release, ages)
    net.radio(*pairwise(routers))
    near, far = host_behind(net, "near", routers[0]), host_behind(net, "far", routers[-1])
    start(net, *routers)

    for address in addresses(far["eth0"]):
        assert_answered(near, address)
    assert_all_was_understood(routers)
