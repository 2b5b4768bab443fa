# SPDX-License-Identifier: BSD-3-Clause
"""SIGHUP and `reload`."""

import os
import signal

import pytest

from testnet import CommandError, until

GROUP = "239.1.2.3"


@pytest.fixture
def line(net):
    """Three routers, a sender at one end and a receiver at the other."""
    routers = a, b, c = net.routers("a", "b", "c")
    net.radio((a, b), (b, c))
    source, sink = net.host("source", a), net.host("sink", c)
    net.start(protocol={"refresh_interval_ms": 1000})
    receiver = sink.receiver(GROUP)
    c.wait_for_member(GROUP)
    return routers, source.sender(GROUP), receiver


def reload(router, **settings):
    router.configure(**settings)
    return router.ctl_text("reload")


def test_a_stream_loses_nothing_while_ports_come_and_go(net, line):
    routers, sender, receiver = line
    with sender.streaming(rate=1000):
        receiver.wait_for()
        for router in routers:
            guest = net.host(f"guest-{router}", router)
            port = list(router.ports)[-1]
            visitor = guest.receiver(GROUP)
            reload(router, protocol={"refresh_interval_ms": 800})
            visitor.wait_for(sender.sent)
            assert router.ctl("show config")["protocol"]["refresh_interval_ms"] == 800

            del router.ports[port]
            reload(router)
            assert port not in [each["port"] for each in router.ctl("show port info all")]
    receiver.expect(range(sender.sent))


def test_sighup_applies_changed_joins_and_keeps_those_of_commands(net):
    router = net.router("a")
    net.host("host", router, join=["239.0.0.1", "239.0.0.2"])
    net.start()
    router.ctl("join lan0 239.0.0.9")

    router.ports["lan0"]["join"] = ["239.0.0.2", "239.0.0.3"]
    router.configure()
    os.kill(router.daemon.pid, signal.SIGHUP)
    router.daemon.wait_for("reloaded")
    groups = {member["group"] for member in router.ctl("show members")}
    assert groups == {"239.0.0.2", "239.0.0.3", "239.0.0.9"}


def test_a_changed_group_list_applies_to_running_sessions(line):
    (_, _, c), sender, receiver = line
    receiver.expect(sender.send(5))
    c.ports["lan0"]["deny_groups"] = [GROUP]
    reload(c)
    sender.send(5)
    until(lambda: c.drops().get("group_denied") == 5)

    del c.ports["lan0"]["deny_groups"]
    reload(c)
    receiver.expect(sender.send(5))
    assert len(receiver.numbers()) == 10


def test_a_bad_file_is_refused_whole(line):
    (_, b, _), sender, receiver = line
    before = b.ctl("show config")
    with sender.streaming():
        receiver.wait_for()
        with pytest.raises(CommandError, match=r"odmrpd.conf:\d+.*jiter_ms"):
            reload(b, protocol={"hop_limit": 1, "jiter_ms": 5})

        b.add_port("gone", role="host", interface="absent0")
        with pytest.raises(CommandError, match="absent0"):
            reload(b, protocol={"jiter_ms": None})

        b.config_file.unlink()
        os.kill(b.daemon.pid, signal.SIGHUP)
        until(lambda: b.log.count("the running configuration stays") == 3)
        assert b.ctl("show config") == before
    receiver.expect(range(sender.sent))


def test_a_file_that_fails_at_its_ports_is_never_in_force(line):
    (_, b, _), sender, receiver = line
    receiver.expect(sender.send())
    b.add_port("gone", role="host", interface="absent0")
    with pytest.raises(CommandError, match="absent0"):
        reload(b, protocol={"flood": [GROUP]})
    assert b.show("counters")["sessions_ended"] == 0


def test_a_new_port_has_none_of_a_removed_ports_counts(net):
    router = net.router("a")
    source = net.host("source", router)
    net.host("other", router)
    spare = router.ports.pop("lan1")
    net.start()
    source.sender(GROUP, ttl=1).send(5)
    until(lambda: router.port_counters("lan0")["low_ttl"] == 5)
    router.ports = {"lan1": spare}
    reload(router)
    assert router.port_counters("lan1")["low_ttl"] == 0
    assert router.ctl(f"explain {source.address(GROUP)} {GROUP}")["verdict"] != "ttl_too_low"


def test_what_needs_a_restart_is_named_and_the_rest_applies(net):
    router = net.router("a")
    net.host("host", router)
    net.start()
    answer = reload(router, workers=2, protocol={"hop_limit": 9})
    assert "restart" in answer and "workers" in answer
    config = router.ctl("show config")
    assert (config["workers"], config["protocol"]["hop_limit"]) == (1, 9)
