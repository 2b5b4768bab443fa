# SPDX-License-Identifier: BSD-3-Clause

"""scripts/demo and scripts/draw-mesh."""

import re
import signal
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import pytest

from testnet import ODMRPD, TOP, until

DRAW_MESH = TOP / "scripts/draw-mesh"


def start_demo(node, *options):
    """Its descendants inherit the mark, by which survivors can be found."""
    return node.spawn("env", f"ODMRP_BIN={ODMRPD.parent}", f"DEMO_MARK={node.folder}",
                      TOP / "scripts/demo", *options)


def marked_processes(node):
    found = []
    for environment in Path("/proc").glob("[0-9]*/environ"):
        with suppress(OSError):
            if f"DEMO_MARK={node.folder}\0".encode() in environment.read_bytes():
                found.append(environment.parent.name)
    return found


def traces(node):
    """Where the demo could leave something, as seen from the namespaces it was started in."""
    return (node.ip("link show", "netns list"), Path("/proc/thread-self/mounts").read_text(),
            sorted(Path("/run").iterdir()))


def test_demo_delivers_heals_and_leaves_nothing(net):
    desk = net.host("desk")
    before = traces(desk)
    demo = start_demo(desk, "--quick", "--picture", "mesh.dot")
    for step in "2. ", "3. ", "4. ":
        demo.wait_for(f"\n{step}")
    assert demo.wait() == 0

    _, idle, joined, healed, left = re.split(r"\n\d\. ", demo.output)
    transmitting = [set(re.findall(r"\[(\w+)\]", step)) - {"name"}
                    for step in (idle, joined, healed, left)]
    assert transmitting[0] == transmitting[3] == set()
    assert transmitting[2] >= ({"charlie", "delta"} if "bravo-echo" in healed else {"bravo"})
    assert "alpha" in transmitting[1] and "foxtrot 0" in left and "╳" in healed
    assert re.search(r"\d{3,} of \d+ datagrams delivered, 0 duplicates", left)
    got = [int(count) for count in re.findall(r"viewer got (\d+)", demo.output)]
    assert got[0] == 0 and 0 < got[1] < got[2]
    assert "forwarder" in (desk.folder / "mesh.dot").read_text()
    assert (marked_processes(desk), traces(desk)) == ([], before)


@pytest.mark.parametrize("signal_number, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)],
                         ids=["ctrl-c", "killed"])
def test_an_interrupted_demo_leaves_nothing(net, signal_number, status):
    desk = net.host("desk")
    before = traces(desk)
    demo = start_demo(desk)
    demo.wait_for("\n1. ")
    assert len(marked_processes(desk)) >= 7
    assert demo.stop(signal_number) == status
    until(lambda: not marked_processes(desk), "the routers to end")
    assert traces(desk) == before and "Traceback" not in demo.output


def read_svg(file):
    """The labels of the nodes, and each arrow as (from, to, whether it is dashed)."""
    groups = ElementTree.parse(file).findall(".//{*}g")
    nodes = {group.findtext("{*}title"): [text.text for text in group.findall("{*}text")]
             for group in groups if group.get("class") == "node"}
    arrows = {(*(nodes[end][0] for end in group.findtext("{*}title").split("->")),
               "stroke-dasharray" in group.find("{*}path").attrib)
              for group in groups if group.get("class") == "edge"}
    return {name: rest for name, *rest in nodes.values()}, arrows


def test_draw_mesh_shows_each_routers_part(net, group):
    a, b, c, d = net.routers("a", "b", "c", "d")
    net.radio((a, b), (b, c), (a, d))
    source, sink = net.host("source", a), net.host("sink", c)
    net.start()
    receiver = sink.receiver(group)
    c.wait_for_member(group)
    awkward, address = r'd "\N" &lt; é', source.address(group)
    with source.sender(group).streaming():
        receiver.wait_for()
        until(lambda: d.session(group))
        result = a.run(DRAW_MESH, "-o", "mesh.svg", address, group.upper(), "gone=./gone.sock",
                       *(f"{name}={router.control_socket}"
                         for name, router in zip(["a", "b", "c", awkward], [a, b, c, d])))

    assert "gone.sock" in result.stderr
    nodes, arrows = read_svg(a.folder / "mesh.svg")
    assert nodes == {address: [], "a": ["source"], "b": ["forwarder"], "c": ["member"],
                     awkward: ["idle"], "members on": ["lan0"], "gone": ["no answer"]}
    assert arrows == {(address, "a", False), ("a", "b", False), ("b", "c", False),
                      ("c", "members on", False), ("a", awkward, True)}


def test_draw_mesh_reaches_another_machine_through_ssh(net):
    router = net.router("router")
    net.radio().attach(router)
    router.control_socket = router.folder / "it's; here"
    router.configure(control_socket=str(router.control_socket))
    router.start()
    ssh = router.folder / "ssh"
    ssh.write_text('#!/bin/sh\n[ "$1 $2" = "-- me@far" ] && exec sh -c "$3"\n')
    ssh.chmod(0o755)

    def draw(host):
        return router.run("env", f"PATH={router.folder}:{ODMRPD.parent}:/bin", DRAW_MESH,
                          "10.77.9.1", "239.1.2.3", f"far={host}:{router.control_socket}",
                          check=False)

    assert r'"far\nno session"' in draw("me@far").stdout
    refused = draw("elsewhere")
    assert refused.returncode == 1 and "no router answered" in refused.stderr
