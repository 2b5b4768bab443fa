# SPDX-License-Identifier: BSD-3-Clause

"""Each verdict of `explain`, from the fault that it names."""

import pytest
from testnet import CommandError, until

GROUP = "239.1.2.3"
OTHER_GROUP = "239.1.2.4"


def expect(router, source, group, verdict):
    reports = []

    def reached():
        reports.append(router.ctl(f"explain {source} {group}"))
        return reports[-1]["verdict"] == verdict

    try:
        until(reached)
    except TimeoutError:
        pytest.fail(f"{router} never said {verdict}: {reports[-1]}")
    assert bool(reports[-1]["problem"] and reports[-1]["cure"]) == (verdict != "ok")
    return reports[-1]


@pytest.fixture
def pair(net):
    """source - a - b - sink, not yet started."""
    a, b = net.routers("a", "b")
    return a, b, net.radio((a, b)), net.host("source", a), net.host("sink", b)


def test_a_stream_is_brought_up_step_by_step(net, pair, group):
    a, b, _, source, sink = pair
    net.start(protocol={"refresh_interval_ms": 500})
    origin = source.address(group)
    expect(a, origin, group, "no_packets")
    expect(b, origin, group, "no_query")
    with source.sender(group, ttl=1).streaming():
        assert "lan0" in expect(a, origin, group, "ttl_too_low")["problem"]
    with source.sender(group).streaming():
        expect(a, origin, group, "no_member")
        expect(b, origin, group, "no_member")
        sink.receiver(group)
        assert "The source is on lan0." in expect(a, origin, group, "ok")["facts"]
        assert "It is delivered on lan0." in expect(b, origin, group, "ok")["facts"]


def test_a_ttl_that_runs_out_in_the_mesh(net):
    a, b, c, d = net.routers("a", "b", "c", "d")
    net.radio((a, b), (b, c), (c, d))
    source = net.host("source", a)
    net.host("sink", d, join=[GROUP, OTHER_GROUP])
    net.start(protocol={"refresh_interval_ms": 120000, "ack_timeout_ms": 15000})
    origin = source.address(GROUP)

    with source.sender(OTHER_GROUP, ttl=4).streaming(rate=5):
        until(lambda: b.drops().get("ttl_expired"), "b to hear its own packets from c")
        assert b.ctl(f"explain {origin} {OTHER_GROUP}")["verdict"] in ("ok", "idle")
    expect(d, origin, OTHER_GROUP, "ttl_too_low")

    with source.sender(GROUP, ttl=2).streaming():
        assert "radio0" in expect(b, origin, GROUP, "ttl_too_low")["problem"]
        expect(d, origin, GROUP, "no_packets")


def test_a_source_that_is_not_allowed_and_its_cure(net, pair):
    a, _, _, source, _ = pair
    source.ip("address add 10.80.0.1/32 dev eth0")
    net.start()
    with source.sender(GROUP, source="10.80.0.1").streaming():
        expect(a, "10.80.0.1", GROUP, "source_not_allowed")
        a.ports["lan0"]["sources"] = ["10.80.0.0/16"]
        a.configure()
        a.ctl("reload")
        expect(a, "10.80.0.1", GROUP, "no_member")


def test_a_stream_that_has_stopped(net, pair):
    a, b, _, source, _ = pair
    b.ports["lan0"]["join"] = [GROUP]
    net.start(protocol={"source_idle_timeout_ms": 120000})
    origin = source.address(GROUP)
    with source.sender(GROUP).streaming():
        expect(b, origin, GROUP, "ok")
    assert b.session(GROUP)["packets"] > 0
    expect(b, origin, GROUP, "idle")


def test_a_cured_ttl_is_history_even_if_the_sender_is_silent(net):
    router = net.router("a")
    source = net.host("source", router)
    net.start()
    origin = source.address(GROUP)
    source.sender(GROUP, ttl=1).send()
    expect(router, origin, GROUP, "ttl_too_low")
    router.ports["lan0"]["min_ttl"] = 8
    router.configure()
    router.ctl("reload")
    report = router.ctl(f"explain {origin} {GROUP}")
    assert report["verdict"] == "no_packets"
    assert any("low_ttl" in fact for fact in report["facts"])


def test_packets_too_big_for_the_way_out_and_their_cure(net):
    router = net.router("a")
    source = net.host("source", router)
    net.host("sink", router, link_mtu=1280, join=["ff15::1"])
    net.start()
    with source.sender("ff15::1").streaming(size=1400):
        expect(router, source["eth0"].ipv6, "ff15::1", "too_big")
    with source.sender("ff15::1").streaming(size=1000):
        report = expect(router, source["eth0"].ipv6, "ff15::1", "ok")
    assert any("too_big" in fact for fact in report["facts"])


def test_packets_too_big_for_one_way_out_of_two(net, group):
    router = net.router("a")
    source = net.host("source", router)
    wide = net.host("wide", router, join=[group])
    net.host("narrow", router, link_mtu=1280, join=[group])
    net.start()
    receiver = wide.receiver(group)
    with source.sender(group).streaming(size=1400) as sender:
        report = expect(router, source.address(group), group, "too_big")
        receiver.wait_for(sender.sent)
    assert "lan2" in report["problem"]
    assert any("lan2 was dropped as tx_too_big" in fact for fact in report["facts"])


def test_a_one_way_link(net, pair):
    a, b, radio, source, _ = pair
    b.ports["lan0"]["join"] = [GROUP, OTHER_GROUP]
    radio.cut((b, a), one_way=True)
    net.start(protocol={"refresh_interval_ms": 120000, "ack_timeout_ms": 15000})
    origin, parent = source.address(GROUP), a["radio0"].ipv4
    source.sender(GROUP).send()
    assert parent in expect(b, origin, GROUP, "reply_unacknowledged")["problem"]
    assert b.ctl("show blacklist") == []

    b.ctl("set protocol.ack_timeout_ms 30")
    source.sender(OTHER_GROUP).send()
    assert parent in expect(b, origin, OTHER_GROUP, "neighbor_blacklisted")["problem"]
    assert [row["address"] for row in b.ctl("show blacklist")] == [parent]


def test_faults_of_the_router_itself(net, pair):
    a, b, _, source, _ = pair
    a.ports["lan0"]["deny_groups"] = ["239.9.0.0/16"]
    b.ip("address flush dev radio0")
    net.start()
    origin = source.address(GROUP)
    expect(a, origin, "224.0.0.251", "not_routable")
    expect(a, origin, "239.9.0.1", "group_denied")
    for own in a["lan0"].ipv4, a["radio0"].ipv4:
        assert "tap" in expect(a, own, GROUP, "own_address")["cure"]
    expect(b, origin, GROUP, "no_address")
    b.ctl("port stop radio0")
    expect(b, origin, GROUP, "port_down")
    b.ctl("stop")
    expect(b, origin, GROUP, "stopped")
    with pytest.raises(CommandError, match="not of one family"):
        a.ctl(f"explain {origin} ff05::1")


def test_a_lan_that_another_router_serves(net):
    routers = net.routers("a", "b")
    source = net.host("source", *routers)
    net.start()
    standby = until(lambda: next(
        (each for each in routers if each.ctl("show lans")[0]["state"] == "standby"), None))
    expect(standby, source.address(GROUP), GROUP, "not_designated")
