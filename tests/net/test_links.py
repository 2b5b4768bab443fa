# SPDX-License-Identifier: BSD-3-Clause

"""Interfaces that change, vanish and jam under a running router, and ports that share one."""

import signal
import socket

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Dot1Q, Ether

from testnet import ODMRPD, PATIENT, PORT, until
from testnet.segment import replace_veth
from testnet.traffic import payload

GROUP = "239.1.2.3"
GROUP_MAC = "01:00:5e:01:02:03"
REFRESH = {"refresh_interval_ms": 300}


def wait_for_state(router, port, state):
    until(lambda: router.port_info(port)["state"] == state, f"{port} to be {state}")


def wait_for_delivery(sender, receiver):
    """Of something that is sent from now on, while the sender streams."""
    receiver.wait_for(sender.sent + 1)


def tagged(vlan, source, number):
    tag = Ether(src="02:00:00:00:00:99", dst=GROUP_MAC)
    return ((tag / Dot1Q(vlan=vlan) if vlan else tag) / IP(src=source, dst=GROUP, ttl=8)
            / UDP(sport=4000, dport=PORT) / payload(number, 32))


def seen(capture):
    """The VLAN and the number of each datagram."""
    frames = map(Ether, capture.udp_to(GROUP))
    return sorted((frame[Dot1Q].vlan if Dot1Q in frame else 0, bytes(frame[UDP].payload)[3])
                  for frame in frames)


def test_vlans_on_one_interface_do_not_leak(net):
    router = net.router("router")
    switch = net.host("switch")
    trunk, _ = net.wire(router, switch)
    for vlan, join in (10, None), (20, [GROUP]), (30, None):
        router.add_port(f"v{vlan}", role="host", interface=trunk.name, vlan=vlan, join=join,
                        addresses=[f"10.{vlan}.0.1/24"])
    net.start(protocol=PATIENT)
    assert router.port_info("v10")["addresses"] == ["10.10.0.1/24"]
    capture = switch.capture()

    switch.inject(tagged(40, "10.10.0.2", 1),   # no such port
                  tagged(30, "10.10.0.2", 2),   # a source of another VLAN
                  tagged(0, "10.10.0.2", 3),
                  tagged(10, "10.10.0.2", 4))
    until(lambda: seen(capture))
    switch.inject(tagged(0, switch["eth0"].ipv4, 5))
    until(lambda: len(seen(capture)) > 1)
    assert seen(capture) == [(20, 4), (20, 5)]


def lose_carrier(router, near):
    near.peer.ip(f"link set {near.peer_name} down")
    wait_for_state(router, near.name, "down")
    near.peer.ip(f"link set {near.peer_name} up")


def go_down(router, near):
    router.ip(f"link set {near.name} down")
    wait_for_state(router, near.name, "down")
    router.ip(f"link set {near.name} up")


def change_address(router, near):
    old = router.port_info(near.name)["control_ipv4"]
    new = f"10.77.{near.segment}.{int(old.split('.')[3]) + 10}"
    router.ip(f"address del {old}/24 dev {near.name}", f"address add {new}/24 dev {near.name}")
    until(lambda: router.port_info(near.name)["control_ipv4"] == new)


def vanish(router, near):
    router.ip(f"link del {near.name}")
    wait_for_state(router, near.name, "absent")
    replace_veth(near)


@pytest.mark.parametrize("flap", [lose_carrier, go_down, change_address, vanish])
def test_delivery_resumes_after_each_flap(net, flap):
    a, b = net.routers("a", "b")
    far, near = net.wire(a, b)
    source, sink = net.host("source", a), net.host("sink", b)
    rate, refresh_s = 500, 0.5
    net.start(protocol={"refresh_interval_ms": int(1000 * refresh_s)})
    receiver = sink.receiver(GROUP)

    with source.sender(GROUP).streaming(rate) as sender:
        wait_for_delivery(sender, receiver)
        for _ in range(5):
            flap(b, near)
            wait_for_state(b, near.name, "up")
            wait_for_state(a, far.name, "up")
            # Lost datagrams measure the outage, as they stand still when the machine does.
            mended = sender.sent
            receiver.wait_for(mended)
            lost = min(number for number in receiver.numbers() if number >= mended) - mended
            assert lost / rate <= 2 * refresh_s
    receiver.expect([])


def test_port_follows_its_interface(net):
    router = net.router("router")
    host = net.host("host", router)
    net.start(protocol=PATIENT)
    router.sysctl("ipv6/conf/lan0/accept_dad", 1)
    router.ip(f"address add {host['eth0'].ipv6}/64 dev lan0",   # never leaves the tentative state
              "address add 10.1.0.1 peer 10.2.0.0/24 dev lan0",
              "link set lan0 address 02:00:00:00:00:42 mtu 1400")

    info = until(lambda: (info := router.port_info("lan0"))["mtu"] == 1400 and info)
    own = router["lan0"]
    assert info["mac"] == "02:00:00:00:00:42"
    assert set(info["addresses"]) == {f"{own.ipv4}/24", "10.1.0.1/24", f"{own.ipv6}/64",
                                      f"{own.link_local}/64"}


def test_changes_are_found_when_notifications_are_lost(net):
    router = net.router("router")
    net.host("host", router)
    net.start(protocol=PATIENT)

    with router.daemon.paused():
        router.ip(*(f"link set lo mtu {2000 + step}" for step in range(6000)),
                  "link set lan0 mtu 1300")
        sockets = router.run("cat", "/proc/net/netlink").stdout.splitlines()[1:]
        assert any(int(line.split()[8]) for line in sockets), "no notification was dropped"
    until(lambda: router.port_info("lan0")["mtu"] == 1300)


def test_stuck_or_down_ports_do_not_stall_the_others(net):
    router = net.router("router")
    source, sink = net.host("source", router), net.host("sink", router, join=[GROUP])
    for name in "stuck", "down":
        net.host(name, router, join=[GROUP])
    try:
        router.run("tc", "qdisc", "add", "dev", "lan2", "root", "pfifo", "limit", 0)
    except ChildProcessError as error:
        pytest.skip(f"no queueing discipline to jam a port with: {error}")
    net.start(protocol=PATIENT)
    router.ip("link set lan3 down")
    receiver = sink.receiver(GROUP)

    receiver.expect(source.sender(GROUP).send(300))
    until(lambda: router.port_counters("lan2")["tx_full"] >= 300)


def test_reflected_frames_create_no_state(net):
    a, b = net.routers("a", "b")
    net.radio((a, b))
    source, sink = net.host("source", a), net.host("sink", b)
    net.start(protocol=PATIENT)
    sent = a["radio0"].capture_sent()
    receiver = sink.receiver(GROUP)
    b.wait_for_member(GROUP)
    sender = source.sender(GROUP)
    receiver.expect(sender.send(20))
    before = sum(a.drops().values())

    echoes = [frame for frame in sent.frames() if frame[12:14] == b"\x08\x00"]
    assert len(echoes) > 20
    a["radio0"].deliver(*echoes)
    until(lambda: sum(a.drops().values()) >= before + len(echoes))
    receiver.expect(sender.send(20))
    assert len(sent.udp_to(GROUP)) == 40
    assert len(a.ctl("show sessions")) == 1


def test_kernel_keeps_its_own_traffic(net, group):
    router = net.router("router")
    host = net.host("host", router)
    net.start(protocol=PATIENT)
    address = router.address(group, "lan0")
    family = socket.AF_INET6 if ":" in group else socket.AF_INET
    server, client = (node.open_socket(family, socket.SOCK_STREAM) for node in (router, host))
    server.bind((address, 22))
    server.listen()
    client.settimeout(30)

    client.connect((address, 22))
    with server.accept()[0] as connection:
        for _ in range(500):
            client.sendall(b"?")
            connection.sendall(connection.recv(1))
            assert client.recv(1) == b"?"
    assert router.ctl("show port stats lan0")[0]["rx_packets"] < 100


def test_multicast_reception_ends_with_the_process(net):
    router = net.router("router")
    net.host("host", router)
    net.start(protocol=PATIENT)
    assert "allmulti 1" in router.run("ip", "-d", "link", "show", "lan0").stdout
    router.kill()
    assert "allmulti 0" in router.run("ip", "-d", "link", "show", "lan0").stdout


def test_stopped_port_carries_nothing_until_started(net):
    router = net.router("router")
    source = net.host("source", router)
    stopped, other = (net.host(name, router, join=[GROUP]).receiver(GROUP) for name in "xy")
    net.start(protocol=PATIENT)
    sender = source.sender(GROUP)

    router.ctl("port stop lan1")
    other.expect(sender.send(20))
    assert stopped.numbers() == []
    router.ctl("port start lan1")
    with sender.streaming():
        wait_for_delivery(sender, stopped)


def test_reload_leaves_other_ports_alone(net):
    router = net.router("router")
    net.host("leaver", router)
    source, sink = net.host("source", router), net.host("sink", router, join=[GROUP])
    net.start(protocol=PATIENT)
    receiver = sink.receiver(GROUP)

    with source.sender(GROUP).streaming(rate=1000) as sender:
        del router.ports["lan0"]
        newcomer = net.host("newcomer", router, join=[GROUP]).receiver(GROUP)
        router.configure()
        router.daemon.popen.send_signal(signal.SIGHUP)
        wait_for_delivery(sender, newcomer)
    receiver.expect(range(sender.sent))
    assert {port["port"] for port in router.ctl("show port info all")} == {"lan1", "lan2", "lan3"}
    assert "allmulti 0" in router.run("ip", "-d", "link", "show", "lan0").stdout


def test_failed_reload_changes_nothing(net):
    router = net.router("router")
    source, sink = net.host("source", router), net.host("sink", router, join=[GROUP])
    net.start(protocol=PATIENT)
    before = router.ctl("show port info all")

    del router.ports["lan1"]
    net.host("newcomer", router)
    router.add_port("bad", role="host", device="net_nonesuch0", addresses=["10.9.0.1/24"])
    router.configure()
    with pytest.raises(Exception, match='port "bad": DPDK cannot attach'):
        router.ctl("reload")
    assert router.ctl("show port info all") == before
    assert "allmulti 0" in router.run("ip", "-d", "link", "show", "lan2").stdout
    sink.receiver(GROUP).expect(source.sender(GROUP).send(20))


def test_missing_privilege_is_named_with_its_cure(net):
    router = net.router("router")
    net.host("host", router)
    router.configure()
    result = router.run("setpriv", "--bounding-set=-net_raw", ODMRPD, "-c", router.config_file,
                        check=False)
    assert result.returncode != 0
    assert f'{router.config_file}:2: port "lan0": no permission' in result.stderr
    assert "CAP_NET_RAW" in result.stderr
