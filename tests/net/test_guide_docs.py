# SPDX-License-Identifier: BSD-3-Clause

"""The guide works as written: its own configurations and commands carry a stream."""

import re
import shlex

import pytest

from testnet import ODMRPCTL, ODMRPD, PATIENT, TOP, until

GROUP = "239.1.2.3"


def blocks(page, language):
    text = (TOP / "docs/guide" / page).read_text()
    found = re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S)
    return [block for marked, block in found if marked == language]


def command(page, start):
    """The words of the page's one shell command that starts like this, without sudo."""
    lines = [line.removeprefix("sudo ") for line in "".join(blocks(page, "sh")).splitlines()]
    [line] = [line for line in lines if line.startswith(start)]
    return shlex.split(line, comments=True)


def odmrpctl(router, page, start):
    words = command(page, f"odmrpctl {start}")
    return router.run(ODMRPCTL, "-s", router.control_socket, *words[1:]).stdout


def rename(router, **names):
    """Gives interfaces the guide's names. Taking them down also removes their routes."""
    for old, new in names.items():
        router.ip(f"link set {old} down", f"link set {old} name {new}", f"link set {new} up")
        until(lambda: router.is_running(new), f"a carrier on {new}")


def start(router, page, config):
    """Starts a router on this text, plus a control socket of its own and a patient hold."""
    text = (f'{config}control_socket = "{router.control_socket}";\n'
            f'protocol = {{ hold_time_ms = {PATIENT["hold_time_ms"]}; }};\n')
    router.configure = lambda: router.config_file.write_text(text)
    router.configure()
    assert command(page, "odmrpd")[1:] == ["-c", "/etc/odmrpd/odmrpd.conf", "--check"]
    router.run(ODMRPD, "-c", router.config_file, "--check")
    router.start()
    assert set(re.findall(r"state: +(\w+)", odmrpctl(router, page, "show port info"))) == {"up"}


def start_radio_node(router, number):
    """Follows the page, with this number in place of node A's 1."""
    page = "radio-node.md"
    rename(router, radio0="wlan0")
    router.ip("address flush dev wlan0")
    router.run(*(word.replace(".1/", f".{number}/") for word in command(page, "ip address")))
    router.run(*command(page, "ip link"))
    start(router, page, blocks(page, "conf")[0].replace("1/", f"{number}/"))


def start_gateway(router, config=None):
    rename(router, radio0="wlan0", lan0="eth1")
    start(router, "gateway.md", config or blocks("gateway.md", "conf")[0])


def test_two_radio_nodes_carry_iperf(net):
    page = "radio-node.md"
    a, b = net.routers("a", "b")
    net.radio((a, b))
    start_radio_node(a, 1)
    start_radio_node(b, 2)
    assert b.show("neighbors") == []

    b.run(*command(page, "ip route"))
    server = b.spawn(*command(page, "iperf -s"))
    b.wait_for_member(GROUP)
    a.spawn(*command(page, "iperf -c"))
    server.wait_for("bits/sec")
    until(lambda: re.search(r"verdict: +ok", odmrpctl(b, page, "explain")), "the verdict ok")

    [shown] = [block for block in blocks(page, "") if block.startswith("$ sudo odmrpctl")]
    _, head, row = map(str.split, shown.splitlines())
    real_head, real_row = map(str.split, b.ctl_text("show sessions").splitlines())
    counts = head.index("PACKETS")
    assert real_head == head and real_row[:counts] == row[:counts]


def test_radio_nodes_carry_the_default_ttl_in_both_families(net, group):
    a, b = net.routers("a", "b")
    net.radio((a, b))
    start_radio_node(a, 1)
    start_radio_node(b, 2)
    receiver = b.receiver(group, interface="odmrp0")
    b.wait_for_member(group)
    receiver.expect(a.sender(group, interface="odmrp0", ttl=1).send(20))


@pytest.mark.parametrize("snooping", [False, True], ids=["flooding", "snooping"])
def test_a_gateway_joins_a_lan_to_a_radio_node(net, snooping):
    page = "gateway.md"
    gateway, node = net.routers("gateway", "node")
    host = net.host("host")
    net.lan(gateway, host, snooping=snooping)
    net.radio((gateway, node))
    host.ip("address flush dev eth0", "address add 10.77.1.5/24 dev eth0",
            "address add 10.80.0.7/32 dev eth0", "route add default dev eth0")
    start_gateway(gateway)
    start_radio_node(node, 2)

    denied = "239.9.0.1"
    receiver = node.receiver(GROUP, interface="odmrp0")
    node.receiver(denied, interface="odmrp0")
    node.wait_for_member(GROUP)
    node.wait_for_member(denied)
    receiver.expect(host.sender(GROUP, source="10.80.0.7").send(20))
    host.sender(denied).send(20)
    until(lambda: gateway.ctl(f"explain 10.77.1.5 {denied}")["verdict"] == "group_denied",
          "the verdict group_denied")

    host.spawn(*command(page, "iperf -c"))
    until(lambda: re.search(r"verdict: +ok", odmrpctl(gateway, page, "explain")), "the verdict ok")

    assert gateway.has_member("239.2.3.1"), "the static join needs no host"
    receiver = host.receiver("239.2.3.1")
    receiver.expect(node.sender("239.2.3.1", interface="odmrp0").send(20))


def test_a_trunk_links_two_gateways(net):
    [trunk] = [block for block in blocks("gateway.md", "") if '"trunk"' in block]
    config = blocks("gateway.md", "conf")[0].replace("ports = (", f"ports = ({trunk},")
    a, b = net.routers("a", "b")
    source, sink = net.host("source", a), net.host("sink", b)
    net.wire(a, b)
    for gateway in a, b:
        net.radio().attach(gateway)
        rename(gateway, wire0="eth2")
        start_gateway(gateway, config)
    receiver = sink.receiver(GROUP)
    b.wait_for_member(GROUP)
    receiver.expect(source.sender(GROUP).send(20))
