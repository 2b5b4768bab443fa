# SPDX-License-Identifier: BSD-3-Clause

r"""Two routers on one LAN, switches that snoop, and sources that move.

                      low
                     /   \
    remote -- far --      -- LAN -- local
                     \   /
                      high
"""

import pytest

from testnet import until

RATE = 200
PROTOCOL = {"refresh_interval_ms": 500}


class SharedLan:
    def __init__(self, net, snooping=False):
        self.low, self.high, self.far = net.routers("low", "high", "far")
        net.radio((self.far, self.low), (self.far, self.high), (self.low, self.high))
        self.remote, self.local = net.host("remote", self.far), net.host("local")
        self.lan = net.lan(self.low, self.high, self.local, snooping=snooping)

    def join_both_ways(self, group):
        """Returns the receivers on the LAN and behind the mesh. Each has a UDP port of its own."""
        receivers = self.local.receiver(group, port=1), self.remote.receiver(group, port=2)
        for router in self.low, self.high, self.far:
            if router.started:
                router.wait_for_member(group)
        return receivers

    def senders(self, group):
        return self.remote.sender(group, port=1), self.local.sender(group, port=2)


def state(router, group):
    """Each family has its own election."""
    family = "ipv6" if ":" in group else "ipv4"
    return next(lan["state"] for lan in router.show("lans") if lan["family"] == family)


def is_querier(router):
    return {row["is_querier"] for row in router.show("queriers")}


def wait_until_settled(group, *routers):
    """Returns the designated router, then the other."""
    def settled():
        by_state = {state(router, group): router for router in routers}
        return by_state if by_state.keys() == {"designated", "standby"} else None

    by_state = until(settled, "one router to serve")
    return by_state["designated"], by_state["standby"]


def start(router, **membership):
    router.configure(protocol=PROTOCOL, membership=membership)
    router.start()


def make_the_switch_query(switch):
    """A Linux bridge filters only once it has a querier, and its hosts have had time to answer."""
    hub, name = switch.hub, switch.name
    hub.sysctl(f"ipv6/conf/{name}/disable_ipv6", 0)
    hub.ip(f"link set {name} type bridge mcast_query_use_ifaddr 1 mcast_query_interval 100 "
           "mcast_query_response_interval 10 mcast_startup_query_interval 20",
           f"address add 10.0.0.1/32 dev {name}",
           f"address add fe80::1/64 dev {name} nodad",
           f"link set {name} type bridge mcast_querier 1")


def wait_until_it_filters(net, switch, group):
    """Of two bystanders, one stops hearing the other's datagrams to a group with no members."""
    talker, listener = net.host(f"talker{switch.name}"), net.host(f"listener{switch.name}")
    for bystander in talker, listener:
        switch.attach(bystander)
    everyone = "ff02::1" if ":" in group else "224.0.0.1"
    arrivals, probe, marker = listener.capture(), talker.sender(group), talker.sender(everyone)

    def filtered():
        arrivals.clear()
        probe.send()
        marker.send()
        until(lambda: arrivals.udp_to(everyone))
        return not arrivals.udp_to(group)

    until(filtered, "the switch to filter")


def test_nothing_doubles_or_is_lost_while_a_second_router_starts(net, group):
    site = SharedLan(net)
    for router in site.far, site.high:
        start(router)
    inward, outward = site.join_both_ways(group)
    remote, local = site.senders(group)
    with remote.streaming(RATE), local.streaming(RATE):
        outward.wait_for()
        start(site.low, announce_interval_ms=6000)
        site.low.wait_for_member(group)
        inward.wait_for(remote.sent + RATE)
    assert (state(site.high, group), state(site.low, group)) == ("designated", "standby")
    inward.expect(range(remote.sent))
    outward.expect(range(local.sent))


def test_the_standby_takes_over_after_a_crash(net, group):
    site = SharedLan(net)
    net.start(protocol=PROTOCOL, membership={"announce_interval_ms": 600})
    serving, standby = wait_until_settled(group, site.low, site.high)
    inward, outward = site.join_both_ways(group)
    remote, local = site.senders(group)
    with remote.streaming(RATE), local.streaming(RATE):
        inward.wait_for()
        outward.wait_for()
        serving.kill()
        until(lambda: state(standby, group) == "designated", "the takeover")
        inward.wait_for(remote.sent)
        outward.wait_for(local.sent)
    inward.expect(remote.send(50))
    outward.expect(local.send(50))


def test_a_router_that_exits_hands_its_lan_over(net):
    group = "239.1.2.3"
    low, high = net.routers("low", "high")
    net.lan(low, high)
    start(low, announce_interval_ms=8000)
    start(high)
    assert wait_until_settled(group, low, high) == (low, high)
    low.stop()
    # The last announcement would hold for 16 s more.
    until(lambda: state(high, group) == "designated", "the takeover", timeout=15)


def test_the_lowest_address_queries_until_it_dies(net):
    low, high = net.routers("low", "high")
    net.lan(low, high, router_discovery=False)
    net.start(membership={"query_interval_ms": 400, "query_response_ms": 100})
    until(lambda: (is_querier(low), is_querier(high)) == ({True}, {False}), "the election")
    low.kill()
    until(lambda: is_querier(high) == {True}, "the takeover")


def test_a_snooping_switch_that_queries_stops_nothing(net, group):
    site = SharedLan(net, snooping=True)
    make_the_switch_query(site.lan)
    wait_until_it_filters(net, site.lan, group)
    net.start(protocol=PROTOCOL)
    until(lambda: is_querier(site.low) == {False}, "the switch to win the querier election")
    serving, _ = wait_until_settled(group, site.low, site.high)

    outward = site.remote.receiver(group)
    site.far.wait_for_member(group)
    outward.expect(site.local.sender(group).send(50))
    inward = site.local.receiver(group, port=1)
    serving.wait_for_member(group)
    inward.expect(site.remote.sender(group, port=1).send(50))


def test_a_snooping_switch_between_neighbours_stops_nothing(net, group):
    first, last = net.routers("first", "last")
    trunk = net.lan(first, last, snooping=True, role="mesh", medium="wired")
    source, sink = net.host("source", first), net.host("sink", last)
    make_the_switch_query(trunk)
    wait_until_it_filters(net, trunk, group)
    net.start(protocol=PROTOCOL)
    receiver = sink.receiver(group)
    last.wait_for_member(group)
    receiver.expect(source.sender(group).send(50))


@pytest.mark.parametrize("to", ["port", "router"])
def test_a_source_that_moves_is_delivered_again_within_a_refresh(net, group, to):
    refresh_s = 3
    first, second, last = net.routers("first", "second", "last")
    net.radio((first, second), (second, last))
    source, sink = net.host("source", first), net.host("sink", last)
    address = source.address(group)
    net.lan(first if to == "port" else second, source, sources=[address])
    net.start(protocol={"refresh_interval_ms": 1000 * refresh_s})
    receiver = sink.receiver(group)
    last.wait_for_member(group)

    number = 0
    for interface in "eth0", "eth1", "eth0":
        sender = source.sender(group, interface=interface, source=address)
        sender.sent = number
        with sender.streaming(RATE):
            receiver.wait_for(number)
        assert min(each for each in receiver.numbers() if each >= number) \
            <= number + refresh_s * RATE
        receiver.expect(sender.send(20))
        number = sender.sent
