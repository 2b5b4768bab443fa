# SPDX-License-Identifier: BSD-3-Clause

"""What the commands show and change, on running routers."""

import pytest
from streams import one_router_stream
from testnet import CommandError, until

GROUP = "239.1.2.3"
# Tables stay as they are while a test reads them, however slow the machine.
FROZEN = {"refresh_interval_ms": 60000, "ack_timeout_ms": 3000}


@pytest.fixture
def chain(net):
    """source - a - b - c - sink"""
    a, b, c = net.routers("a", "b", "c")
    net.radio((a, b), (b, c))
    source, sink = net.host("source", a), net.host("sink", c)
    net.start(protocol=FROZEN)
    return a, b, c, source, sink


@pytest.fixture
def single(net):
    return one_router_stream(net, GROUP, protocol=FROZEN)


def pick(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


def test_tables_follow_a_stream_across_the_mesh(chain, group):
    a, b, c, source, sink = chain
    receiver = sink.receiver(group)
    c.wait_for_member(group)
    sender = source.sender(group)
    sender.send(1)
    until(lambda: (a.session(group) or {}).get("mesh_out"))
    receiver.expect(sender.send(20))
    origin = source.address(group)
    hop = {node: node["radio0"].link_local if ":" in group else node["radio0"].ipv4
           for node in (a, b, c)}

    keys = "source", "role", "ingress", "upstream", "mesh_out", "host_out"
    assert [pick(router.ctl("show sessions"), *keys) for router in (a, b, c)] == [
        [(origin, "source", "lan0", None, ["radio0"], [])],
        [(origin, "forwarder", None, hop[a], ["radio0"], [])],
        [(origin, "member", None, hop[b], [], ["lan0"])]]
    assert c.session(group)["packets"] == len(receiver.numbers())
    assert pick(c.ctl(f"show routes source {origin}"), "upstream", "hops") == [(hop[b], 2)]
    assert pick(b.ctl("show forwarding"), "group", "ports") == [(group, ["radio0"])]
    assert c.ctl("show forwarding") == c.ctl("show sessions group 239.9.0.0/16") == []
    until(lambda: pick(c.ctl("show acks"), "upstream", "state") == [(hop[b], "acknowledged")])
    assert set(pick(b.ctl("show neighbors"), "address", "mac")) == {
        (hop[node], node["radio0"].mac) for node in (a, c)}
    assert pick(c.ctl("show members"), "port", "group", "mode") == [("lan0", group, "exclude")]
    assert pick(c.ctl("show queriers"), "family", "is_querier") == [("ipv4", True), ("ipv6", True)]

    heading, row = c.ctl_text("show sessions").splitlines()
    assert heading.lower().split() == list(c.session(group))
    assert row.split()[:3] == [origin, group, "member"]


def test_counters_count_and_clear(single):
    router, sender, receiver = single
    router.ctl("clear port stats lan0")
    router.ctl("clear fwd stats all")
    router.ctl("clear counters")
    receiver.expect(sender.send(7))
    until(lambda: router.ctl("show counters")["forwarded"] == 7)
    assert router.ctl("show port xstats lan0")[0]["forwarded"] == 7
    assert sum(each["forwarded"] for each in router.ctl("show fwd stats all")["workers"]) == 7
    until(lambda: router.ctl("show port stats lan1")[0]["tx_packets"] >= 17)
    assert "forwarded" not in router.ctl("show drops")
    assert router.ctl("show drops")["low_ttl"] == 0
    assert "low_ttl" not in router.ctl_text("show drops")


def test_a_port_is_found_by_name_and_then_by_number(net):
    router = net.router("a")
    for name in "first", "second", "1":
        net.host(f"host-{name}", router)
        list(router.ports.values())[-1]["name"] = name
    net.start()
    assert pick(router.ctl("show port info 0"), "port", "id") == [("first", 0)]
    assert pick(router.ctl("show port info 1"), "port", "id") == [("1", 2)]


@pytest.mark.parametrize("stop, start", [("stop", "start"), ("port stop lan1", "port start all")])
def test_stop_and_start(single, stop, start):
    router, sender, receiver = single
    router.ctl(stop)
    assert pick(router.ctl("show port info lan1"), "up", "state") == [(False, "stopped")]
    dropped = router.ctl("show port stats lan0")[0]["rx_dropped"]
    lost = sender.send(5)
    until(lambda: router.ctl("show port stats lan0")[0]["rx_dropped"] >= dropped + 5)
    assert not set(lost) & set(receiver.numbers())

    router.ctl(start)
    router.ctl(f"join lan1 {GROUP}")
    with sender.streaming():
        receiver.wait_for(lost.stop)


def test_join_and_leave(net, group):
    router = net.router("a")
    source, sink = net.host("source", router), net.host("sink", router)
    net.start(protocol=FROZEN)
    frames, sender, origin = sink.capture(), source.sender(group), source.address(group)

    router.ctl(f"join lan1 {group} source {origin}")
    assert pick(router.ctl("show members"), "static", "sources") == [(True, [origin])]
    sender.send(5)
    until(lambda: len(frames.udp_to(group)) == 5)
    with pytest.raises(CommandError, match="joined already"):
        router.ctl(f"join lan1 {group} source {origin}")
    with pytest.raises(CommandError, match="no such static join"):
        router.ctl(f"leave lan1 {group}")
    router.ctl(f"leave lan1 {group} source {origin}")
    assert router.ctl("show members") == []
    assert router.session(group)["host_out"] == []


def test_set_and_reload(net):
    router = net.router("a")
    net.radio().attach(router)
    source = net.host("source", router)
    net.start(protocol={"refresh_interval_ms": 60000})

    router.ctl("set protocol.refresh_interval_ms 500")
    assert router.ctl("show config")["protocol"]["route_timeout_ms"] == 1500
    with source.sender(GROUP).streaming():
        until(lambda: router.ctl("show counters")["queries_originated"] >= 3)
    with pytest.raises(CommandError, match="refresh_interval_ms"):
        router.ctl("set protocol.refresh_interval_ms soon")

    router.ctl("set log error")
    router.ctl("set protocol.hop_limit 7")
    router.ctl("set log info")
    router.ctl("set protocol.hop_limit 8")
    assert "hop_limit set to 8" in router.log and "hop_limit set to 7" not in router.log

    router.configure(workers=2)
    assert "workers" in router.ctl("reload")["needs_restart"]
    assert router.ctl("show config")["protocol"]["refresh_interval_ms"] == 60000
    router.config_file.write_text("ports = (")
    with pytest.raises(CommandError, match="odmrpd.conf"):
        router.ctl("reload")


def test_top_ranks_sessions_by_their_present_rate(net):
    router = net.router("a")
    source = net.host("source", router)
    net.host("sink", router, join=["239.0.0.1", "239.0.0.2", "239.0.0.3"])
    net.start(protocol=FROZEN)
    source.sender("239.0.0.1").send(300)
    until(lambda: (router.session("239.0.0.1") or {}).get("packets") == 300)

    def moving():
        frames = router.ctl("top interval 200 count 2 rows 2")
        assert len(frames) == 2
        return frames[1]["session_count"] == 2 and frames[1]["sessions"][0]["pps"] and frames[1]

    with source.sender("239.0.0.2").streaming():
        frame = until(moving)
    busy, idle = frame["sessions"]
    assert (busy["group"], idle["group"], idle["pps"]) == ("239.0.0.2", "239.0.0.1", 0)
    assert 8 * 64 < busy["bps"] / busy["pps"] < 8 * 200
    assert frame["ports"][0]["rx_pps"] > 0
