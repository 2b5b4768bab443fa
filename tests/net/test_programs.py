# SPDX-License-Identifier: BSD-3-Clause

"""Unmodified programs, three radio hops apart."""

import random
import re
from itertools import pairwise

import pytest

from testnet import PATIENT, PORT, until


@pytest.fixture
def chain(net):
    routers = net.routers("a", "b", "c", "d")
    net.radio(*pairwise(routers))
    source, sink = net.host("source", routers[0]), net.host("sink", routers[-1])
    net.start(protocol=PATIENT)
    return source, sink, routers[-1]


def test_iperf(chain, group):
    source, sink, last = chain
    iperf = ["iperf", "--udp", "--len", 1200, *(["--ipv6_domain"] if ":" in group else [])]
    server = sink.spawn(*iperf, "--server", "--bind", f"{group}%eth0", "--window", "4M")
    last.wait_for_member(group)
    source.run(*iperf, "--client", f"{group}%eth0", "--ttl", 8, "--bandwidth", "1M", "--time", 1)

    lost, total = until(lambda: re.search(r"(\d+)/ *(\d+) +\(", server.output), "a report").groups()
    assert int(lost) == 0 and int(total) > 1
    assert "out-of-order" not in server.output


def test_socat(chain, group):
    source, sink, last = chain
    if ":" in group:
        listen = f"UDP6-RECV:{PORT},ipv6-join-group=[{group}]:eth0"
        # socat has no name for IPV6_MULTICAST_HOPS.
        send = f"UDP6-SENDTO:[{group}]:{PORT},setsockopt-int=41:18:8"
    else:
        listen = f"UDP4-RECV:{PORT},ip-add-membership={group}:eth0"
        send = f"UDP4-SENDTO:{group}:{PORT},ip-multicast-ttl=8"
    text = random.Random(1).randbytes(10_000).hex()
    server = sink.spawn("socat", "-u", listen, "STDOUT")
    last.wait_for_member(group)
    until(lambda: f":{PORT}" in sink.run("ss", "-uln").stdout, "socat to bind")
    source.run("socat", "-u", "-b", 1000, "STDIN", send, input=text)

    until(lambda: len(server.output) >= len(text), "all of the text")
    assert server.output == text
