# SPDX-License-Identifier: BSD-3-Clause

"""DPDK telemetry and the Prometheus endpoint, read with their own tools."""

import http.client
import json
import os
import select
import shutil
import socket
from contextlib import suppress
from urllib.parse import unquote

import pytest
from test_security import SECRETS, write_keys
from test_trace import begin, result
from testnet import ODMRPD, PATIENT, TOP, until

GROUP = "239.1.2.3"
METRICS_PORT = 9269
MAX_CLIENTS = 8
ODD_NAME = 'caf\u00e9 "1" \\ 100%'


@pytest.fixture
def router(net):
    """It has forwarded 10 packets from lan0 to a port with an odd name."""
    router = net.router("a")
    source, sink = net.host("source", router), net.host("sink", router)
    router.ports["lan1"]["name"] = ODD_NAME
    net.start(protocol=PATIENT, metrics_port=METRICS_PORT, workers=2)
    receiver = sink.receiver(GROUP)
    router.wait_for_member(GROUP)
    receiver.expect(source.sender(GROUP).send(10))
    until(lambda: router.ctl("show counters")["forwarded"] == 10)
    return router


@pytest.fixture
def idle(net):
    """A router that is yet to start."""
    router = net.router("a")
    net.host("host", router)
    return router


def telemetry(router, *commands):
    prefix = next(router.folder.glob("dpdk/*/dpdk_telemetry.v2")).parent.name
    output = router.run("/usr/bin/python3", shutil.which("dpdk-telemetry.py"), "-f", prefix,
                        input="".join(f"/odmrpd/{command}\n" for command in commands)).stdout
    return [next(iter(json.loads(line).values())) for line in output.splitlines()]


def connect(router, address="127.0.0.1"):
    with router.namespace.entered():
        return socket.create_connection((address, METRICS_PORT), timeout=30)


def request(router, path="/metrics", method="GET", address="127.0.0.1"):
    client = http.client.HTTPConnection(address)
    with connect(router, address) as client.sock:
        client.request(method, path)
        response = client.getresponse()
        return response.status, response.read().decode()


def scrape(router, **keys):
    status, page = request(router, **keys)
    assert status == 200
    samples = [line.rsplit(" ", 1) for line in page.splitlines() if not line.startswith("#")]
    assert len(dict(samples)) == len(samples), "a series comes twice"
    return {series: int(value) for series, value in samples}


def test_telemetry_has_every_counter_and_the_traffic(router):
    groups, verdicts, gauges, ports, first, second, workers, *stats = telemetry(
        router, "counters", "counters,verdict", "gauges", "port/list", "port/stats,0",
        "port/stats,1", "worker/list", "worker/stats,0", "worker/stats,1")
    assert [(group, name) for group in groups for name in groups[group]] == \
        [(row["group"], row["counter"]) for row in router.ctl("help counters")]
    assert groups["verdict"]["forwarded"] == verdicts["forwarded"] == 10
    assert (gauges["sessions"], gauges["groups"], gauges["stopped"]) == (1, 1, 0)
    assert ports == workers == [0, 1]
    assert (first["name"], first["up"], first["forwarded"]) == ("lan0", 1, 10)
    assert unquote(second["name"]) == ODD_NAME and second["tx_packets"] >= 10
    assert sum(worker["forwarded"] for worker in stats) == 10

    assert telemetry(router, "port/stats", "port/stats,2", "port/stats,x", "counters,x",
                     "gauges,sessions") == [None] * 5
    router.ctl("stop")
    assert telemetry(router, "gauges")[0]["stopped"] == 1


def test_metrics_have_every_counter_and_the_traffic(router):
    metrics = scrape(router)
    assert {f"odmrpd_{name}_total" for name in router.ctl("show counters")} <= set(metrics)
    assert metrics["odmrpd_forwarded_total"] == 10 and metrics["odmrpd_sessions"] == 1
    assert metrics['odmrpd_port_up{port="lan0"}'] == 1
    assert metrics['odmrpd_port_drops_total{port="lan0",reason="duplicate"}'] == 0
    assert metrics['odmrpd_port_tx_packets_total{port="caf\u00e9 \\"1\\" \\\\ 100%"}'] >= 10
    assert sum(metrics[f'odmrpd_worker_rx_packets_total{{worker="{n}"}}'] for n in (0, 1)) >= 10

    manual = (TOP / "docs/reference/monitoring.md").read_text()
    gauges = {series.split("{")[0] for series in metrics if "_total" not in series}
    assert not [name for name in gauges if f"| `{name}" not in manual]


def test_promtool_accepts_the_page(router):
    promtool = shutil.which("promtool", path=f"{TOP}/build/tools:{os.environ['PATH']}")
    if not promtool:
        pytest.skip("no promtool; scripts/test unpacks it from Debian's prometheus package")
    router.run(promtool, "check", "metrics", input=request(router)[1])


def test_clearing_does_not_turn_metrics_back(net, router):
    with router.daemon.paused():
        net.nodes["source"].sender("239.9.9.9", ttl=1).send(10000, rate=1e9, size=1400)
    before = until(lambda: (now := scrape(router))["odmrpd_link_rx_overrun_total"] and now)
    for command in "clear counters", "clear port stats all", "clear fwd stats all":
        router.ctl(command)
    assert router.ctl("show counters")["forwarded"] == 0
    assert router.port_counters("lan0")["link_rx_overrun"] == 0
    after = scrape(router)
    assert not [name for name in before if "_total" in name and after[name] < before[name]]


def test_endpoint_is_off_until_a_restart_and_then_on_loopback_alone(idle):
    idle.start()
    idle.configure(metrics_port=METRICS_PORT)
    assert "metrics_port" in idle.ctl("reload")["needs_restart"]
    with pytest.raises(ConnectionRefusedError):
        connect(idle)
    idle.restart()
    assert request(idle, "/")[0] == 404
    assert request(idle, method="POST")[0] == 405
    assert request(idle, method="HEAD") == (200, "")
    with pytest.raises(ConnectionRefusedError):
        connect(idle, idle.address(GROUP, "lan0"))
    idle.configure(metrics_address="::1")
    idle.restart()
    assert scrape(idle, address="::1")["odmrpd_sessions"] == 0


def test_silent_clients_hold_nothing_up_and_are_dropped(idle):
    idle.configure(metrics_port=METRICS_PORT)
    idle.start()
    for leave in True, False:
        silent = [connect(idle) for _ in range(MAX_CLIENTS)]
        assert idle.ctl("show sessions") == []
        for client in silent:
            with client:
                assert leave or client.recv(1) == b""
        assert scrape(idle)["odmrpd_sessions"] == 0


def test_a_request_that_trickles_is_dropped(idle):
    idle.configure(metrics_port=METRICS_PORT)
    idle.start()
    with connect(idle) as client:
        client.sendall(b"GET /")

        def dropped():
            with suppress(ConnectionError):
                client.sendall(b"x")
            return select.select([client], [], [], 0.5)[0]

        until(dropped, "the client to be dropped")
    assert scrape(idle)["odmrpd_sessions"] == 0


def test_no_secret_is_in_a_trace_a_capture_the_telemetry_or_the_metrics(net):
    routers = a, b = net.routers("a", "b")
    net.radio((a, b))
    source, sink = net.host("source", a), net.host("sink", b)
    for router in routers:
        write_keys(router, "next", "old")
    net.start(protocol=PATIENT, metrics_port=METRICS_PORT)
    file = b.folder / "air.pcapng"
    capture = begin(b, f"capture {file} port radio0")
    trace = begin(b, f"trace control port radio0 group {GROUP} count 2", "-j")
    receiver = sink.receiver(GROUP)
    b.wait_for_member(GROUP)
    receiver.expect(source.sender(GROUP).send(1))
    assert "join_query" in [row["message"] for row in result(trace)]
    until(lambda: b"\x03\x03\x04next" in file.read_bytes(), "a signature in the capture")

    answers = telemetry(b, "counters", "gauges", "port/stats,0", "worker/stats,0")
    assert all(answers)
    text = trace.output + capture.output + json.dumps(answers) + str(scrape(b)) + b.log
    shown = text.encode() + file.read_bytes()
    for secret in SECRETS.values():
        assert secret[:16] not in shown and secret[:8].hex().encode() not in shown.lower()


@pytest.mark.parametrize("address, message", [
    ("localhost", "metrics_address must be an address of this machine"),
    ("127.0.0.1", f"metrics_port {METRICS_PORT}: Address already in use"),
])
def test_an_unusable_address_is_named(idle, address, message):
    taken = idle.open_socket(socket.AF_INET, socket.SOCK_STREAM)
    taken.bind(("127.0.0.1", METRICS_PORT))
    taken.listen()
    idle.configure(metrics_port=METRICS_PORT, metrics_address=address)
    result = idle.run(ODMRPD, "-c", idle.config_file, check=False)
    assert result.returncode == 1 and message in result.stderr
