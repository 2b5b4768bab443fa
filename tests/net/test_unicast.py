# SPDX-License-Identifier: BSD-3-Clause

"""Unicast between real hosts, with the tools that people test a network with."""

import re
import socket

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Ether

from testnet import until

PREFIXES = ["10.77.0.0/16", "fd77::/16"]
# Rounds are short so that routes change soon. The rest is long, and so outlasts a stall.
PROTOCOL = {"unicast": PREFIXES, "refresh_interval_ms": 400, "hold_time_ms": 4000,
            "route_timeout_ms": 20000, "forwarding_timeout_ms": 20000,
            "source_idle_timeout_ms": 20000}
MEGABYTE = 1 << 20


def addresses(interface):
    return interface.ipv4, interface.ipv6


def host_behind(net, name, router):
    """A host whose gateway is the router."""
    host = net.host(name, router)
    lan = list(router.interfaces.values())[-1]
    host.ip(f"route replace 0.0.0.0/0 via {lan.ipv4}", f"route replace ::/0 via {lan.ipv6}")
    return host


def start(net, *routers, **protocol):
    """With no default route, a router's kernel would call IPv6 destinations unreachable."""
    for router in routers:
        router.ip("route del 0.0.0.0/0", "route del ::/0")
    net.start(protocol={**PROTOCOL, **protocol})


def ping(node, address, *options):
    return node.run("ping", "-n", "-c1", "-W25", *options, address, check=False).stdout


def assert_answered(node, address, *options):
    output = ping(node, address, *options)
    assert "1 packets transmitted, 1 received, 0% packet loss" in output, output


def path_to(router, destination):
    return next((row for row in router.show("unicast") if row["destination"] == destination), {})


def count(router, counter):
    return router.show("counters")[counter]


def verdict(router, source, destination):
    return router.ctl(f"explain {source} {destination}")["verdict"]


def wait_for_another_megabyte(router, destinations):
    goals = {to: path_to(router, to).get("bytes", 0) + MEGABYTE for to in destinations}
    until(lambda: all(path_to(router, to).get("bytes", 0) > goals[to] for to in goals),
          f"a megabyte through {router}")


def test_ping_traceroute_and_tcp_over_four_hops_that_lose_a_relay(net):
    a, b, c, d, e, spare = routers = net.routers("a", "b", "c", "d", "e", "spare")
    radio = net.radio((a, b), (b, c), (c, d), (d, e), (b, spare))
    client, server = host_behind(net, "client", a), host_behind(net, "server", e)
    start(net, *routers)
    targets = addresses(server["eth0"])

    for family, target in enumerate(targets):
        assert_answered(client, target)
        trace = client.run("traceroute", "-n", "-q1", "-N1", "-w25", target).stdout
        hops = a["lan0"], radio[b], radio[c], radio[d], radio[e], server["eth0"]
        assert re.findall(r"^ *\d+ +(\S+)", trace, re.M) == [addresses(hop)[family] for hop in hops]
        assert path_to(b, target)["mac"] == radio[c].mac
        assert until(lambda: path_to(spare, target))["state"] == "off_path"
        assert verdict(c, client.address(target), target) == "ok"
    assert {(row["address"], row["mac"]) for row in e.show("hosts")} == \
        {(target, server["eth0"].mac) for target in targets}

    server.spawn("iperf", "-s", "-V").wait_for("listening")
    transfers = [client.spawn("iperf", "-c", target, "-t100", "-b16M", *["-V"] * (":" in target))
                 for target in targets]
    wait_for_another_megabyte(e, targets)
    c.kill()
    radio.link((spare, d))
    wait_for_another_megabyte(spare, targets)
    wait_for_another_megabyte(e, targets)
    assert all(transfer.running for transfer in transfers)
    assert count(a, "link_rx_split") > 0 and count(a, "link_rx_bad_offload") == 0
    assert count(b, "next_hop_changes") >= len(targets)
    assert re.search(r"^TcpInCsumErrors +0 ", server.run("nstat", "-asz").stdout, re.M)


def test_a_missing_destination_costs_few_queries_and_is_reported(net):
    a, b = net.routers("a", "b")
    net.radio((a, b))
    client, server = host_behind(net, "client", a), host_behind(net, "server", b)
    start(net, a, b, refresh_interval_ms=100, hold_time_ms=0)
    missing = [address + "00" if ":" in address else address[:-1] + "200"
               for address in addresses(server["eth0"])]

    pings = [client.spawn("ping", "-n", "-c100", "-i0.2", address) for address in missing]
    pings[0].wait_for(f"From {a['lan0'].ipv4} icmp_seq=1 Destination Host Unreachable")
    pings[1].wait_for(f"From {a['lan0'].ipv6} icmp_seq=1 Destination unreachable: Address")
    until(lambda: count(a, "queries_withheld") >= 20)
    counters = a.show("counters")
    assert counters["queries_originated"] <= 4 * len(missing) + counters["queries_withheld"] / 4
    assert verdict(a, client["eth0"].ipv4, missing[0]) == "no_route"
    assert verdict(b, client["eth0"].ipv4, missing[0]) == "host_silent"
    assert verdict(a, client["eth0"].ipv4, "10.78.0.1") == "not_routable"


def test_a_narrow_link_fragments_or_reports_its_mtu(net):
    a, b = net.routers("a", "b")
    net.radio((a, b))
    client, server = host_behind(net, "client", a), host_behind(net, "server", b)
    b.ports["lan0"]["mtu"] = 1300
    a.configure(workers=2)
    start(net, a, b)

    assert_answered(client, server["eth0"].ipv4, "-s1400", "-Mdont")
    assert count(b, "fragmented") == 1
    for target in addresses(server["eth0"]):
        assert re.search(r"mtu ?= ?1300", ping(client, target, "-s1400", "-Mdo"))
        assert_answered(client, target, "-s1400")


def test_applications_on_a_router_use_its_tap(net):
    try:
        open("/dev/net/tun", "r+b", buffering=0).close()
    except OSError as error:
        pytest.skip(f"taps need /dev/net/tun ({error.strerror})")
    a, b = net.routers("a", "b")
    net.radio((a, b))
    host = host_behind(net, "host", b)
    taps = "10.77.200.1", "fd77:200::1"
    a.add_port("local", role="host", tap="odmrp0", addresses=taps)
    start(net, a, b)

    for tap, target in zip(taps, addresses(host["eth0"])):
        assert_answered(a, target)
        assert_answered(host, tap)
        assert re.search("exceeded", ping(a, target, "-t1"))
    # The kernel takes its packets from the radio, so the tap must not bring them again.
    assert count(a, "left_to_kernel") >= 4
    assert [path_to(a, tap)["packets"] for tap in taps] == [0, 0]


def test_a_device_port_answers_for_itself(net):
    router = net.router("router")
    near, far = host_behind(net, "near", router), host_behind(net, "far", router)
    own = router["lan0"]
    router.add_port("lan0", role="host", device="net_af_packet0,iface=lan0",
                    addresses=[f"{own.ipv4}/24", f"{own.ipv6}/64"])
    router.ip("address flush dev lan0")
    net.start(protocol=PROTOCOL)

    for target in *addresses(own), *addresses(far["eth0"]):
        assert_answered(near, target)
    assert count(router, "echo_replies") == 2
    assert "Net Unreachable" in ping(near, "10.78.0.1")
    assert count(router, "queries_originated") == 0


def test_the_key_comes_and_goes_with_a_reload_and_the_kernel_keeps_its_own(net):
    router = net.router("router")
    near, far = host_behind(net, "near", router), host_behind(net, "far", router)
    router.ip("address add 10.77.99.1/32 dev lo")
    start(net, router, unicast=None)
    sock = near.open_socket(socket.AF_INET)

    def reload(prefixes):
        router.configure(protocol={"unicast": prefixes})
        router.ctl("reload")

    def assert_untouched():
        before = [count(router, name) for name in ("not_multicast", "left_to_kernel", "held")]
        sock.sendto(b"", (far["eth0"].ipv4, 9))
        assert_answered(near, router["lan0"].ipv4)
        assert before == [count(router, name)
                          for name in ("not_multicast", "left_to_kernel", "held")]
        assert router.show("unicast") == []
        assert "blackhole" not in router.run("ip", "-6", "r").stdout

    assert_untouched()
    reload(PREFIXES)
    for target in *addresses(router["lan1"]), "10.77.99.1", *addresses(far["eth0"]):
        assert_answered(near, target)
    assert count(router, "echo_replies") == count(router, "address_answers") == 0
    assert {row["destination"] for row in router.show("unicast")} == \
        {*addresses(near["eth0"]), *addresses(far["eth0"])}

    def expiring(mac):
        return Ether(src=near["eth0"].mac, dst=mac) / \
            IP(src=near["eth0"].ipv4, dst=far["eth0"].ipv4, ttl=1) / UDP()

    router["lan0"].deliver(*[expiring("02:00:00:00:00:99")] * 5,
                           *[bytes(expiring(router["lan0"].mac))] * 200)
    until(lambda: count(router, "icmp_time_exceeded") + count(router, "icmp_rate_limited") >= 200)
    assert count(router, "ttl_expired") == 200 and count(router, "icmp_rate_limited") > 0

    router.sysctl("ipv4/conf/lan0/forwarding", 1)
    router.daemon.wait_for("set net.ipv4.conf.lan0.forwarding to 0")
    assert verdict(router, near["eth0"].ipv4, far["eth0"].ipv4) == "kernel_forwards"
    router.sysctl("ipv4/conf/lan0/forwarding", 0)
    reload(None)
    assert_untouched()
