# SPDX-License-Identifier: BSD-3-Clause

"""DPDK devices and AF_XDP."""

import socket
from pathlib import Path

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Ether
from scapy.utils import wrpcap

from testnet import ODMRPCTL, ODMRPD, PATIENT, PORT, until
from testnet.segment import replace_veth

GROUP = "239.1.2.3"


def test_af_packet_devices_forward(net, group):
    router = net.router("router")
    source, sink = net.host("source", router), net.host("sink", router)
    for number, own in enumerate(router.interfaces.values()):
        router.add_port(own.name, role="host", device=f"net_af_packet{number},iface={own.name}",
                        addresses=[f"{own.ipv4}/24", f"{own.ipv6}/64"])
    net.start(protocol=PATIENT)
    receiver = sink.receiver(group)
    router.wait_for_member(group)

    receiver.expect(source.sender(group).send(100))
    assert router.port_info("lan0")["control_ipv6"] == "fe80::77:ff:fe00:101"
    assert router.port_counters("lan1")["device"]["tx_good_packets"] >= 100


def test_memif_joins_two_routers_and_reports_its_carrier(net):
    a, b = net.routers("a", "b")
    for router, role in (a, "server"), (b, "client"):
        router.add_port("memif", role="mesh", medium="wired",
                        addresses=[f"10.9.0.{router.number}/24"],
                        device=f"net_memif0,role={role},socket={net.folder}/memif,"
                               "socket-abstract=no")
    source, sink = net.host("source", a), net.host("sink", b, join=[GROUP])
    a.configure(protocol=PATIENT)
    a.start()
    assert a.port_info("memif")["state"] == "down"
    b.start()
    until(lambda: a.port_info("memif")["up"] and b.port_info("memif")["up"])

    sink.receiver(GROUP).expect(source.sender(GROUP).send(50))
    b.stop()
    until(lambda: not a.port_info("memif")["up"])


@pytest.mark.parametrize("workers, given_to_eal", [(1, True), (2, False)])
def test_pcap_loop_reaches_null_device(net, workers, given_to_eal):
    router = net.router("router")
    file = router.folder / "loop.pcap"
    wrpcap(str(file), Ether(src="02:00:00:00:00:99", dst="01:00:5e:01:02:03")
           / IP(src="10.1.0.2", dst=GROUP, ttl=8) / UDP(dport=PORT) / bytes(18))
    loop = f"net_pcap0,rx_pcap={file},infinite_rx=1"
    router.add_port("in", role="host", device="net_pcap0" if given_to_eal else loop,
                    addresses=["10.1.0.1/24"])
    router.add_port("out", role="host", device="net_null0,no-rx=1", addresses=["10.2.0.1/24"],
                    join=[GROUP])
    router.configure(workers=workers)
    eal = ["--no-huge", "--no-pci", "-m", "128", "--vdev", loop]
    router.start(eal=eal if given_to_eal else [])

    until(lambda: router.port_counters("out")["device"]["tx_good_packets"] > 10000)


@pytest.fixture
def xdp(monkeypatch, tmp_path):
    if Path("/proc/self/uid_map").read_text().split() != ["0", "0", "4294967295"]:
        pytest.skip("loading an XDP program needs root outside any user namespace")
    # net_af_xdp never frees what these libraries allocate for it.
    (tmp_path / "leaks").write_text("leak:libbpf.so\nleak:libxdp.so\n")
    monkeypatch.setenv("LSAN_OPTIONS", f"suppressions={tmp_path}/leaks")


def xdp_router(net, link_mtu=1500, **sink_port):
    router = net.router("router")
    source, sink = net.host("source"), net.host("sink")
    net.wire(router, source, link_mtu, driver="af_xdp")
    net.wire(router, sink, link_mtu, driver="af_xdp", **sink_port)
    net.start(protocol=PATIENT)
    return router, source, sink


def has_program(router):
    return "prog/xdp" in router.ip("link show wire0")


def test_af_xdp_takes_data_and_leaves_the_kernel_its_own(net, xdp, group):
    router, source, sink = xdp_router(net, link_mtu=3000)
    reports = router.capture("wire1")
    receiver, sender = sink.receiver(group), source.sender(group)
    router.wait_for_member(group)
    assert reports.frames(), "the kernel hears membership reports too"

    receiver.expect(sender.send(100))
    for size in [*range(1715, 1765, 2), 2900]:
        receiver.expect(sender.send(size=size))
    assert router.port_counters("wire0")["device"]["rx_good_packets"] >= 100
    assert router.port_counters("wire1")["device"]["tx_good_packets"] >= 100

    own = (router.address(group, "wire0"), 22)
    server = router.open_socket(sender.socket.family, socket.SOCK_STREAM)
    server.bind(own)
    server.listen()
    client = source.open_socket(sender.socket.family, socket.SOCK_STREAM)
    client.settimeout(30)
    client.connect(own)
    router.stop()
    assert not has_program(router)


def test_af_xdp_routes_unicast(net, xdp):
    router, source, sink = xdp_router(net)
    router.configure(protocol={"unicast": ["10.77.0.0/16", "fd77::/16"]})
    router.ctl("reload")
    for host, own in (source, router["wire0"]), (sink, router["wire1"]):
        host.ip(f"route replace 0.0.0.0/0 via {own.ipv4}", f"route replace ::/0 via {own.ipv6}")

    for target in sink["eth0"].ipv4, sink["eth0"].ipv6:
        assert " 1 received" in source.run("ping", "-n", "-c1", "-W25", target).stdout


def test_af_xdp_recovers_from_a_kill_and_from_a_new_interface(net, xdp):
    router, source, sink = xdp_router(net, join=[GROUP])
    receiver, sender = sink.receiver(GROUP), source.sender(GROUP)

    router.kill()
    own = router.receiver(GROUP, interface="wire0")
    until(lambda: sender.send() and own.numbers(), "the program left behind to pass everything")
    router.start()
    receiver.expect(sender.send(20))

    router.ip("link del wire0")
    replace_veth(router["wire0"])
    until(lambda: router.port_counters("wire0")["link_reopened"])
    sender = source.sender(GROUP)
    sender.sent = 10000
    with sender.streaming():
        receiver.wait_for(10000)
    assert router.port_counters("wire0")["device"]["rx_good_packets"] > 0


def test_af_xdp_is_not_taken_from_a_running_daemon(net, xdp):
    router, _, _ = xdp_router(net)
    router.configure(control_socket=str(router.folder / "second.sock"))
    result = router.run(ODMRPD, "-c", router.config_file, check=False)
    assert result.returncode != 0
    assert "another daemon or XDP program has it" in result.stderr
    assert has_program(router)


def test_af_xdp_can_be_left_and_taken_up_again_by_reload(net, xdp):
    router, source, sink = xdp_router(net, join=[GROUP])
    for driver in "af_packet", "af_xdp":
        router.ports["wire0"]["driver"] = driver
        router.configure()
        # The kernel frees a closed socket's queue in the background.
        until(lambda: router.run(ODMRPCTL, "-s", router.control_socket, "reload",
                                 check=False).returncode == 0, f"a reload to {driver}")
        assert has_program(router) == (driver == "af_xdp")
    sink.receiver(GROUP).expect(source.sender(GROUP).send(20))
    assert router.port_counters("wire0")["device"]["rx_good_packets"] >= 20
