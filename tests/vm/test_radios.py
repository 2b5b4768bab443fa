# SPDX-License-Identifier: BSD-3-Clause

"""802.11 radios, set up with the commands of docs/guide/radios.md, and the warnings about them."""

import math
import re
import subprocess
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from gateway import GROUPS, RATE, stream
from testnet import TOP, until
from testnet.hwsim import Air

GUIDE = TOP / "docs/guide/radios.md"
AD_HOC, MESH = "Ad hoc", "802.11s"
GROUP = GROUPS[0]

each_mode = pytest.mark.parametrize("mode", [AD_HOC, MESH], ids=["ibss", "mesh"])


@pytest.fixture
def air(net):
    with closing(Air()) as air:
        yield air


def section(heading):
    return GUIDE.read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]


def follow(heading, *nodes, replace=None):
    """Runs the commands under this heading of the guide on each node, with some text replaced."""
    [commands] = re.findall(r"^```sh\n(.*?)^```", section(heading), re.M | re.S)
    for old, new in (replace or {}).items():
        assert old in commands
        commands = commands.replace(old, new)
    return [node.run("sh", "-ec", commands.replace("sudo ", "")).stdout for node in nodes]


def warning(router):
    return router.port_info("radio0")["warning"]


def logged_warnings(router):
    return re.findall(r"port radio0: (.*`.*)", router.log)


def wait_for_warning(router, cause):
    """Returns it, once both `show port info` and the log have it."""
    text = until(lambda: cause in (shown := warning(router) or "") and shown, f"{cause!r}")
    until(lambda: text in logged_warnings(router), "the warning to be logged")
    return text


def run_cure(router, text):
    [command] = re.findall(r"`(.*?)`", text)
    router.run(*command.replace("INTERFACE", "wlan0").split())


def wait_for_silence(router, state="up"):
    until(lambda: (info := router.port_info("radio0"))["state"] == state and not info["warning"],
          f"the port to be {state}, with no warning")


def set_medium(router, medium):
    router.ports["radio0"]["medium"] = medium
    router.configure()


def send_from_the_kernel(air, node, transmissions=1, size=64):
    """Sends one datagram with no daemon, and returns its frames once there are that many."""
    air.listen()
    node.sender(GROUP, interface="wlan0").send(size=size)
    until(lambda: len(air.frames_to(GROUP)) >= transmissions, f"{transmissions} transmissions")
    return air.frames_to(GROUP)


def airtime_us(frame):
    """802.11b with its long preamble, or 802.11g with its 4 us symbols and signal extension."""
    if frame.rate_mbps == 1:
        return 192 + 8 * frame.length
    return 20 + 4 * math.ceil((22 + 8 * frame.length) / (4 * frame.rate_mbps)) + 6


@each_mode
def test_the_middle_of_three_radios_relays_each_datagram_once(net, air, mode):
    a, b, c = net.router("a"), net.unit("b"), net.router("c")
    source, sink = net.host("source", a), net.host("sink", c)
    air.line(a, b, c)
    follow(mode, a, b, c)
    air.wait_for_neighbors()
    net.start()
    stream(sink, source)

    for group in GROUPS:
        receiver, sender = sink.receiver(group), source.sender(group)
        until(lambda: sender.send() and receiver.messages, f"a datagram to {group}")
        receiver.expect(sender.send())
        heard = c.capture("wlan0")
        air.listen()
        receiver.expect(sender.send(20, rate=RATE, size=1000))

        frames = [frame for frame in air.frames_to(group) if frame.length > 1000]
        assert Counter(frame.sender for frame in frames) == {a: 20, b: 20}
        assert {frame.rate_mbps for frame in frames} == {24}
        assert {air.sender_of(frame) for frame in heard.udp_to(group)} == {b}, "a is out of range"

    assert [dump.count("Station") for dump in follow("Check the neighbours", a, b, c)] == [1, 2, 1]
    for router in a, b, c:
        assert not warning(router) and not logged_warnings(router)


@each_mode
def test_the_daemons_multicast_goes_at_1_mbps_unless_the_rate_is_set(net, air, mode):
    router = net.unit("router")
    source = net.host("source", router)
    air.line(router)
    follow(mode, router, replace={" mcast-rate 24": ""})
    net.start(protocol={"flood": [f"{GROUP}/32"]})
    sender = source.sender(GROUP)

    def rates(size):
        air.listen()
        return until(lambda: sender.send(size=size) and {
            frame.rate_mbps for frame in air.frames_to(GROUP) if frame.length > size}, "a frame")

    assert rates(100) == {1}
    follow("The multicast rate", router)
    assert rates(1000) == {12}
    assert not logged_warnings(router), "nl80211 does not report the rate"


def test_the_guides_airtimes_follow_from_the_frames_on_the_air(net, air):
    node = net.host("node")
    air.line(node)
    follow(AD_HOC, node)
    until(lambda: node.is_running("wlan0"), "the radio to join")
    rows = re.findall(r"^\| (\d+) \| (\S+) \| (\S+) \|$", section("The multicast rate"), re.M)
    assert rows
    for rate, milliseconds, per_second in rows:
        follow("The multicast rate", node, replace={"mcast_rate 12": f"mcast_rate {rate}"})
        [frame] = send_from_the_kernel(air, node, size=1000)
        assert frame.rate_mbps == int(rate)
        assert f"{airtime_us(frame) / 1000:.2f}" == milliseconds
        assert f"{1_000_000 // airtime_us(frame):,}" == per_second


def test_with_mesh_fwding_every_radio_repeats_what_nobody_wants(net, air):
    nodes = [net.host(name) for name in "abc"]
    air.line(*nodes)
    follow(MESH, *nodes, replace={" mesh_fwding=0": ""})
    air.wait_for_neighbors()
    assert [frame.sender for frame in send_from_the_kernel(air, nodes[0], 3)] == nodes


@pytest.mark.brief
def test_warns_at_start_of_mesh_fwding_until_it_is_cured(net, air):
    router = net.unit("router")
    air.line(router)
    follow(MESH, router, replace={" mesh_fwding=0": ""})
    net.start()
    text = wait_for_warning(router, "802.11s forwarding is on")
    router.wait_for_log("odmrpd: ready")
    assert router.log.index(text) < router.log.index("odmrpd: ready")
    run_cure(router, text)
    wait_for_silence(router)
    assert logged_warnings(router) == [text]


def test_follows_a_radio_that_is_set_up_anew_after_dropping_root(net, air):
    router = net.unit("router")
    air.line(router)
    net.start(security={"user": "nobody"})
    for mode in AD_HOC, MESH:
        follow(mode, router)
        wait_for_silence(router)
    router.run("iw", "dev", "wlan0", "mesh", "leave")
    wait_for_silence(router, "down")
    assert not logged_warnings(router)

    follow(MESH, router, replace={"mesh_fwding=0": "mesh_fwding=0 mesh_power_mode=light"})
    run_cure(router, wait_for_warning(router, "802.11s power saving is on"))
    follow(MESH, router)
    wait_for_silence(router)

    # The kernel announces this change to nobody.
    router.run("iw", "dev", "wlan0", "set", "mesh_param", "mesh_fwding=1")
    wait_for_warning(router, "802.11s forwarding is on")


@each_mode
def test_warns_of_a_radio_that_is_configured_as_a_wire(net, air, mode):
    router = net.unit("router")
    air.line(router)
    follow(mode, router)
    set_medium(router, "wired")
    net.start()
    text = wait_for_warning(router, 'the medium is "wired"')
    set_medium(router, "radio")
    run_cure(router, text)
    wait_for_silence(router)


@pytest.mark.parametrize("kind, cause", [("managed", "managed mode"), ("__ap", "an access point,")],
                         ids=["managed", "ap"])
def test_warns_of_relaying_through_an_access_point(net, air, kind, cause):
    router = net.unit("router")
    air.line(router)
    router.run("iw", "dev", "wlan0", "set", "type", kind)
    router.ip("link set wlan0 up")
    net.start()
    wait_for_warning(router, cause)
    set_medium(router, "wired")
    router.ctl("reload")
    wait_for_silence(router, "down")


def test_warns_of_power_saving_only_where_it_can_be_turned_off(net, air):
    router = net.unit("router")
    air.line(router)
    router.ip("link set wlan0 up")
    router.run("iw", "dev", "wlan0", "set", "power_save", "on")
    set_medium(router, "wired")
    net.start()
    run_cure(router, wait_for_warning(router, "power saving is on"))
    wait_for_silence(router, "down")

    # Most drivers start with it on, and it then reads "on" in ad hoc mode for good.
    router.run("iw", "dev", "wlan0", "set", "power_save", "on")
    follow(AD_HOC, router)
    assert "on" in router.run("iw", "dev", "wlan0", "get", "power_save").stdout.split()
    set_medium(router, "radio")
    router.ctl("reload")
    wait_for_silence(router)


def test_a_machine_without_radios_is_not_made_to_load_their_modules(net):
    subprocess.run(["modprobe", "--remove", "mac80211", "cfg80211"], check=True)
    router = net.unit("router")
    net.radio().attach(router)
    net.start()
    wait_for_silence(router)
    assert not Path("/sys/module/cfg80211").exists()
