# SPDX-License-Identifier: BSD-3-Clause

"""A member behind a one-way link, and the other ways round a next hop that does not answer."""

import pytest
from testnet import until

TIMERS = {"refresh_interval_ms": 500, "forwarding_timeout_ms": 10000, "route_timeout_ms": 10000}


def one_way_network(net, group, link_from, **protocol):
    """`last` hears only `link_from`, which does not hear it. Its way back is by `helper`."""
    first, relay, helper, last = net.routers("first", "relay", "helper", "last")
    upstream = {"source": first, "relay": relay}[link_from]
    radio = net.radio((first, relay), (upstream, helper))
    radio.attach(last)
    radio.link((upstream, last), (last, helper), one_way=True)
    source, sink = net.host("source", first), net.host("sink", last)
    net.start(protocol=TIMERS | protocol)

    receiver = sink.receiver(group)
    last.wait_for_member(group)
    return source.sender(group), receiver, upstream, helper, last


@pytest.mark.parametrize("link_from", ["relay", "source"])
def test_a_marked_loop_brings_all_the_data(net, group, link_from):
    sender, receiver, upstream, helper, last = one_way_network(net, group, link_from)
    with sender.streaming():
        receiver.wait_for()
        loop, = until(lambda: [row for row in last.ctl("show loops") if row["state"] == "marked"],
                      "a marked loop")
    receiver.expect(sender.send(600))

    assert len(loop["routers"]) == 2 and loop["summit"] == loop["routers"][1]
    assert upstream.session(group)["forwarding"]
    assert not helper.session(group)["forwarding"]


@pytest.mark.parametrize("link_from", ["relay", "source"])
def test_without_asym_a_one_way_link_brings_nothing(net, group, link_from):
    sender, receiver, upstream, _, last = one_way_network(net, group, link_from, asym=False)
    with sender.streaming():
        until(lambda: last.show("counters")["replies_failed"] >= 2, "two failed rounds")

    assert receiver.numbers() == []
    assert not upstream.session(group)["forwarding"]
    assert last.ctl("show loops") == []


def test_a_neighbour_repairs_a_lost_next_hop_within_the_round(net):
    group = "239.1.2.3"
    first, helper, last = net.routers("first", "helper", "last")
    radio = net.radio((first, helper), (first, last))
    source, sink = net.host("source", first), net.host("sink", last)
    net.start(protocol={"refresh_interval_ms": 60000, "hold_time_ms": 0, "asym": False,
                        "unicast_retransmissions": True, "group_mesh": True})

    with source.sender(group).streaming():
        until(lambda: last.ctl("show routes"), "the only round's query")
        radio.cut((first, last))
        radio.link((helper, last))
        source.sender("239.9.9.9").send()
        until(lambda: len(last.ctl("show neighbors")) == 2, "another group's query, by the helper")
        sink.receiver(group).wait_for()

    # The helper's own next hop is the lost router, which then hears the request from it.
    assert [row["part"] for row in last.ctl("show repairs")] == ["requested"]
    assert [row["part"] for row in helper.ctl("show repairs")] == ["passed_on"]
    row, = helper.ctl(f"show groups group {group}")
    assert row["asked"] and row["group_mesh"]
    assert last.ctl("show counters")["replies_unicast"] == 3
