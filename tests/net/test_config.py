# SPDX-License-Identifier: BSD-3-Clause

"""The daemon on the manual's configurations, and on wrong ones."""

import re

import pytest

from testnet import ODMRPD, TOP

EXAMPLES = sorted((TOP / "docs/examples").glob("*.conf"))
PAGES = sorted([*TOP.glob("*.md"), *TOP.glob("docs/**/*.md")])
LOOPBACK = 'ports = ( { name = "lo"; role = "host"; interface = "lo"; } );\n'


def documented():
    """The examples, and each code block that is marked `conf` or is a file with ports."""
    for example in EXAMPLES:
        yield pytest.param(example.read_text(), id=example.name)
    for page in PAGES:
        blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S)
        for number, (language, text) in enumerate(blocks, 1):
            has_ports = re.search(r"^ports = \(", text, re.M)
            if language == "conf" or (has_ports and not language):
                yield pytest.param(text if has_ports else LOOPBACK + text,
                                   id=f"{page.name}-{number}")


def run(node, text, *options, encoding="utf-8"):
    (node.folder / "my.conf").write_text(text, encoding=encoding)
    return node.run(ODMRPD, "-c", "my.conf", *options, check=False)


def create_interfaces(node, text):
    names = set(re.findall(r'\binterface = "([^"]+)"', text)) - {"lo"}
    node.ip(*(f"link add {name} type veth" for name in names))


@pytest.fixture
def node(net):
    return net.router("a")


def test_the_examples_are_found():
    assert {"gateway.conf", "one-radio.conf"} <= {example.name for example in EXAMPLES}


@pytest.mark.parametrize("text", documented())
def test_what_the_manual_shows_is_valid(node, text):
    create_interfaces(node, text)
    result = run(node, text, "--check")
    assert result.returncode == 0, result.stderr


def test_a_file_saved_on_windows_is_valid(node):
    text = "# Passerelle côté nord\n" + LOOPBACK + "# fin"
    result = run(node, text.replace("\n", "\r\n"), "--check", encoding="utf-16")
    assert result.returncode == 0, result.stderr


def test_a_file_for_another_router_fails_only_for_its_interfaces(node):
    result = run(node, (TOP / "docs/examples/gateway.conf").read_text(), "--check")
    assert result.returncode == 1
    assert re.match(r'odmrpd: my.conf:\d+: there is no interface "wlan0" or "eth1" '
                    r"\(the file is otherwise valid\); this machine has lo", result.stderr)


@pytest.mark.parametrize("options", [["--check"], []], ids=["check", "start"])
def test_a_mistake_is_one_line_and_a_failure(node, options):
    result = run(node, LOOPBACK + "protocol = { jitter = 5; };", *options)
    assert (result.returncode, result.stdout, result.stderr) == (
        1, "", "odmrpd: my.conf:2: unknown key jitter; did you mean jitter_ms?\n")


def test_a_router_runs_with_the_smallest_tables(net, node):
    source, sink = net.host("source", node), net.host("sink", node, join=["239.1.2.3"])
    datapath = {"history_kb": 64, "held_packets": 1, "buffers": 512}
    net.start(datapath=datapath, limits={"max_sessions": 1})

    assert node.ctl("show config")["datapath"] == datapath
    sink.receiver("239.1.2.3").expect(source.sender("239.1.2.3").send(1))
