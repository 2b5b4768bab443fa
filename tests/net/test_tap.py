# SPDX-License-Identifier: BSD-3-Clause

"""A one-radio node that is its own host."""

import socket

import pytest

from testnet import ODMRPD, PATIENT, PORT, until
from testnet.traffic import Receiver, family_of, payload

GROUP = "239.1.2.3"


@pytest.fixture(autouse=True)
def tun_device():
    try:
        open("/dev/net/tun", "r+b", buffering=0).close()
    except OSError as error:
        pytest.skip(f"taps need /dev/net/tun ({error.strerror})")


def add_tap(router, **keys):
    router.add_port("local", role="host", tap="odmrp0", **keys,
                    addresses=[f"10.200.0.{router.number}/32", f"fd20::{router.number}/128"])


def two_nodes(net, link_mtu=1500, **keys):
    nodes = net.routers("a", "b")
    net.radio(nodes, link_mtu=link_mtu)
    for node in nodes:
        node.sysctl("ipv4/conf/default/rp_filter", 1)
        add_tap(node, **keys)
    net.start(protocol=PATIENT)
    return nodes


def test_applications_need_not_name_the_interface(net, group):
    a, b = two_nodes(net)
    b.ip("route del default", "route del ::/0")
    receiver = Receiver(b.open_socket(family_of(group)), 0, group, PORT, ())
    try:
        b.wait_for_member(group)
        sock = a.open_socket(family_of(group))
        sock.setsockopt(*((socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS) if ":" in group
                          else (socket.IPPROTO_IP, socket.IP_MULTICAST_TTL)), 8)
        for number in range(20):
            sock.sendto(payload(number, 3000 if number % 2 else 64), (group, PORT))
        receiver.expect(range(20), source="fd20::1" if ":" in group else "10.200.0.1")
    finally:
        receiver.close()


def test_kernel_answers_our_queries(net, group):
    router = net.router("router")
    add_tap(router)
    net.start(membership={"query_interval_ms": 1000, "query_response_ms": 200})
    # The kernel's unsolicited reports go to a stopped port, so only a query finds the member.
    router.sysctl("ipv4/conf/odmrp0/igmpv3_unsolicited_report_interval", 10)
    router.sysctl("ipv6/conf/odmrp0/mldv2_unsolicited_report_interval", 10)
    router.ctl("port stop local")
    router.receiver(group, interface="odmrp0")
    until(lambda: router.port_counters("local")["port_down"] >= 2)
    assert not router.has_member(group)
    router.ctl("port start local")
    router.wait_for_member(group)


def test_jumbo_tap(net):
    a, b = two_nodes(net, link_mtu=9000, mtu=9000)
    receiver = b.receiver(GROUP, interface="odmrp0")
    b.wait_for_member(GROUP)
    capture = b.capture("odmrp0")
    receiver.expect(a.sender(GROUP, interface="odmrp0").send(5, size=8000))
    assert len(capture.udp_to(GROUP)) == 5


@pytest.mark.parametrize("commands", [["link set odmrp0 down", "link set odmrp0 up"],
                                      ["link del odmrp0"]], ids=["down", "deleted"])
def test_tap_is_restored(net, commands):
    router = net.router("router")
    add_tap(router)
    net.start(protocol=PATIENT)
    router.ip(*commands)
    until(lambda: "odmrp0" in router.ip("route show 224.0.0.0/4")
          and "fd20::1/128" in router.ip("address show")
          and router.port_info("local")["up"])


def test_reload_changes_addresses_in_place(net):
    router = net.router("router")
    add_tap(router)
    net.start(protocol=PATIENT)
    index = router.index_of("odmrp0")
    router.ports["local"].update(addresses=["10.201.0.1/24"], mtu=1400)
    router.configure()
    router.ctl("reload")

    shown = router.ip("address show odmrp0")
    assert "10.201.0.1/24" in shown and "mtu 1400" in shown
    assert "10.200.0.1" not in shown and "fd20::1" not in shown
    assert router.index_of("odmrp0") == index


def test_tap_goes_with_the_process(net):
    router = net.router("router")
    add_tap(router)
    for end in router.kill, router.stop:
        router.start()
        assert "odmrp0" in router.ip("link show")
        end()
        assert "odmrp0" not in router.ip("link show")


def test_existing_interface_is_not_taken_over(net):
    router = net.router("router")
    add_tap(router)
    router.configure()
    router.ip("tuntap add odmrp0 mode tap")
    result = router.run(ODMRPD, "-c", router.config_file, check=False)
    assert result.returncode != 0
    assert "odmrp0" in result.stderr and "already" in result.stderr
