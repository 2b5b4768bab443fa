# SPDX-License-Identifier: BSD-3-Clause

"""trace and capture, on running routers."""

import json
import signal
from collections import Counter

import pytest
from scapy.all import IP, UDP, Ether
from streams import one_router_stream
from testnet import ODMRPCTL, PATIENT, PORT, CommandError, until

GROUP = "239.1.2.3"
MAX_PROBES = 4


@pytest.fixture
def pair(net):
    """source - a - b - sink"""
    a, b = net.routers("a", "b")
    net.radio((a, b))
    source, sink = net.host("source", a), net.host("sink", b)
    net.start(protocol=PATIENT, workers=2)
    return a, b, source, sink


@pytest.fixture
def single(net):
    router, sender, receiver = one_router_stream(net, GROUP, protocol=PATIENT)
    receiver.clear()
    return router, sender, receiver


def counter(router, name):
    return router.ctl("show counters")[name]


def begin(router, command, *options):
    """Returns the client once the workers are watching."""
    before = counter(router, "command_traces")
    client = router.spawn(ODMRPCTL, "-s", router.control_socket, *options, command)
    until(lambda: counter(router, "command_traces") > before, f"{command} to begin")
    return client


def result(client):
    assert client.wait() == 0, client.output
    return json.loads(client.output)


def rows_so_far(client):
    return [json.loads(line.rstrip(",")) for line in client.output.splitlines()
            if line.rstrip(",").endswith("}")]


def tshark(router, file, *fields):
    output = router.run("tshark", "-n", "-r", file, "-T", "fields",
                        *(f"-e{field}" for field in fields)).stdout
    return [tuple(line.split("\t")) for line in output.splitlines()]


def test_trace_gives_each_packet_its_verdict(pair, group):
    a, b, source, sink = pair
    receiver = sink.receiver(group)
    b.wait_for_member(group)
    at_a = begin(a, f"trace group {group} port lan0", "-j")
    sender = source.sender(group)
    receiver.expect(sender.send(5))
    # By now the stream takes the workers' short way, unless it is traced.
    at_b = begin(b, f"trace source {source.address(group)} group {group} count 3", "-j")
    source.sender("239.9.9.9").send(3)
    sender.send(5)
    receiver.expect(range(10))
    source.sender(group, ttl=1).send(1)

    assert [(row["port"], row["source"], row["group"], row["ttl"], row["verdict"], row["out"])
            for row in result(at_b)] == \
        3 * [("radio0", source.address(group), group, 31, "forwarded", ["lan0"])]
    at_a.wait_for("low_ttl")
    rows = [(row["verdict"], row["ttl"], *row["out"]) for row in rows_so_far(at_a)]
    assert rows[0] == ("held", 32)
    assert Counter(row for row in rows if row[0] != "held") == \
        {("forwarded", 32, "radio0"): 10, ("low_ttl", 1): 1}


def test_trace_control_decodes_both_directions(pair, group):
    a, b, source, sink = pair
    client = begin(b, f"trace control group {group}", "-j")
    receiver = sink.receiver(group)
    b.wait_for_member(group)
    receiver.expect(source.sender(group).send(1))

    def seen(message, direction, **fields):
        wanted = {"message": message, "direction": direction, **fields}.items()
        return until(lambda: next((row for row in rows_so_far(client) if wanted <= row.items()),
                                  None), message)

    # The host's answer to a general query may come ahead of the report of its join.
    report = seen("report", "in", details=["to_exclude"])
    query, reply = seen("join_query", "in"), seen("join_reply", "out")
    assert report["port"] == "lan0"
    assert (query["port"], query["source"]) == ("radio0", source.address(group))
    assert "hop_count=0" in query["details"] and query["seq"] is not None
    assert f"next_hop={query['sender']}" in reply["details"]
    assert {row["group"] for row in rows_so_far(client)} == {group}


def test_trace_control_names_the_fault_of_a_message(pair):
    a, b, _, _ = pair
    client = begin(b, "trace control port radio0")
    b["radio0"].deliver(Ether(src="02:00:00:00:00:99", dst="01:00:5e:00:00:6d")
                        / IP(src="10.77.1.99", dst="224.0.0.109", ttl=1)
                        / UDP(sport=269, dport=269) / b"\xf0")
    client.wait_for("wire_bad_version")
    assert "invalid" in client.output and counter(b, "wire_bad_version") == 1


def test_capture_has_both_directions_by_port(single):
    router, sender, receiver = single
    whole = begin(router, f"capture all.pcapng group {GROUP} count 10", "-j")
    cut = begin(router, f"capture cut.pcapng group {GROUP} port lan1 snaplen 61 count 2", "-j")
    receiver.expect(sender.send(5, size=1001))
    file = router.folder / "all.pcapng"
    assert result(whole) == {"file": file.name, "frames": 10, "bytes": file.stat().st_size,
                             "lost": 0}
    assert file.stat().st_mode & 0o777 == 0o600

    frames = tshark(router, file, "frame.interface_name", "frame.packet_flags_direction", "ip.ttl",
                    "udp.dstport", "udp.payload")
    for port, direction, ttl in ("lan0", 1, "32"), ("lan1", 2, "31"):
        assert [(int(frame[1], 0), *frame[2:]) for frame in frames if frame[0] == port] == \
            [(direction, ttl, str(PORT), payload.hex()) for payload in receiver.payloads()]
    assert result(cut)["frames"] == 2
    assert tshark(router, "cut.pcapng", "frame.interface_name", "frame.cap_len", "frame.len") == \
        2 * [("lan1", "61", "1043")]


def test_capture_ends_at_its_size_or_with_ctrl_c(single):
    router, sender, _ = single
    small = begin(router, "capture small.pcapng size 1", "-j")
    endless = begin(router, "capture endless.pcapng port lan0", "-j")
    with sender.streaming(rate=1000, size=1400):
        assert 998000 < result(small)["bytes"] <= 1000000
        until(lambda: (router.folder / "endless.pcapng").stat().st_size > 10000)
        endless.stop(signal.SIGINT)
    assert len(tshark(router, "endless.pcapng", "frame.len")) == result(endless)["frames"]


def test_ctrl_c_closes_the_json_of_trace_and_top(single):
    router, sender, _ = single
    trace = begin(router, f"trace group {GROUP}", "-j")
    top = router.spawn(ODMRPCTL, "-s", router.control_socket, "-j", "top interval 100")
    sender.send(3)
    until(lambda: len(rows_so_far(trace)) == 3 and rows_so_far(top), "their records")
    assert [client.stop(signal.SIGINT) for client in (trace, top)] == 2 * [-signal.SIGINT]
    assert [row["verdict"] for row in json.loads(trace.output)] == 3 * ["forwarded"]
    assert json.loads(top.output)[0]["session_count"] == 1


def test_capture_can_be_piped(single):
    router, sender, _ = single
    command = f"{ODMRPCTL} -s {router.control_socket} capture - group {GROUP} count 2"
    with sender.streaming():
        piped = router.run("sh", "-c", f"{command} | tshark -n -r - -T fields -e ip.dst")
    assert piped.stdout.split() == [GROUP, GROUP] and "frames:" in piped.stderr


def test_capture_overwrites_nothing_and_a_wrong_command_makes_no_file(single):
    router, _, _ = single
    (router.folder / "old").write_text("precious")
    for command, message in (("capture old", "cannot write old: File exists"),
                             ("capture no/file", "cannot write no/file: No such file"),
                             ("capture new port nowhere", "nowhere")):
        with pytest.raises(CommandError, match=message):
            router.ctl(command)
    assert (router.folder / "old").read_text() == "precious"
    assert not (router.folder / "new").exists()


def test_a_slow_client_loses_records_and_the_stream_nothing(single):
    router, sender, receiver = single
    client = begin(router, f"capture slow.pcapng group {GROUP}", "-j")
    with client.paused():
        for _ in range(12):
            receiver.expect(sender.send(100, rate=5000, size=1400))
            receiver.clear()
    lost = until(lambda: counter(router, "command_trace_lost"))
    # Each packet came in and went out, and each of these blocks has 1,488 bytes.
    until(lambda: (router.folder / "slow.pcapng").stat().st_size // 1488
          + counter(router, "command_trace_lost") == 2400, "every frame to be accounted for")
    client.stop(signal.SIGINT)
    summary = result(client)
    assert summary["lost"] >= lost and summary["frames"] + summary["lost"] == 2400


def test_traces_are_limited_and_end_with_their_clients(single):
    router, sender, receiver = single
    clients = [begin(router, "trace") for _ in range(MAX_PROBES)]
    with pytest.raises(CommandError, match="4 traces and captures are running"):
        router.ctl("trace control")
    assert counter(router, "command_traces_refused") == 1
    with sender.streaming():
        clients[1].stop(signal.SIGKILL)
        assert result(begin(router, f"trace group {GROUP} count 1", "-j"))[0]["out"] == ["lan1"]
