# SPDX-License-Identifier: BSD-3-Clause

"""Cases in which another process feeds the forwarder, over veths or memif."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from testnet import TOP, Interface, Node, Process, until

from . import frames
from .gateway import DEFAULT_MAX_SESSIONS, HOST, SPARE_BUFFERS, Gateway
from .measure import Bench, Contender, Row, Series
from .peers import Probe, Testpmd, Trial, find_nrlsmf, start_nrlsmf
from .verify import check_frames, check_verdicts, require, require_equal

TABLE = frames.sessions(1000)
LOAD = frames.from_hosts(TABLE)
# The kernel's own frames, such as its MLD reports, reach the far end too.
KERNEL_CHATTER = 50
IDLE_RATE = 200
LOADED_RATES = {"veth": 200_000, "memif": 5_000_000}
HALVINGS = 6
SHARED_CPU = "The generator shares a CPU with the control core."


class Veths:
    """One node sends at eth0, and has the other veth's end as `far`, with no address."""

    def __init__(self, inlet: Interface, outlet: Interface) -> None:
        self.node = inlet.peer
        self.node.sysctl("ipv6/conf/default/disable_ipv6", 1)
        outlet.peer.ip(f"link set {outlet.peer_name} netns {self.node.namespace.path} name far")
        self.node.ip("link set far up")
        until(lambda: outlet.node.is_running(outlet.name), "a carrier at the far end")

    def _statistic(self, interface: str, column: int) -> int:
        with self.node.namespace.entered():
            devices = Path("/proc/thread-self/net/dev").read_text()
        return int(devices.split(f"{interface}:")[1].split()[column])

    def arrived(self) -> int:
        return self._statistic("far", 1)

    def offered(self) -> int:
        return self._statistic("eth0", 9)


def af_packet(*interfaces: str) -> list[str]:
    """With rings as long as odmrpd's."""
    return [f"net_af_packet{n},iface={name},framecnt=2048" for n, name in enumerate(interfaces)]


def memif(server: Node, role: str) -> list[str]:
    """With rings of 4,096 frames, the most that many NICs have."""
    return [f"net_memif{n},id={n},role={role},rsize=12,socket={server.folder}/memif,"
            "socket-abstract=no" for n in range(2)]


def new_node(bench: Bench) -> Node:
    return bench.net.host(f"node{len(bench.net.nodes)}")


def bare_forwarder(bench: Bench) -> tuple[Node, Veths]:
    node = new_node(bench)
    inlet, outlet = (bench.net.wire(node, new_node(bench))[0] for _ in range(2))
    return node, Veths(inlet, outlet)


def testpmd_on_veths(bench: Bench) -> tuple[Process, Veths]:
    node, veths = bare_forwarder(bench)
    testpmd = Testpmd(node, af_packet("eth0", "eth1"), buffers=SPARE_BUFFERS, huge=bench.huge)
    return testpmd.process, veths


def odmrpd_on_veths(bench: Bench) -> tuple[Gateway, Veths]:
    gateway = Gateway(bench)
    gateway.start(DEFAULT_MAX_SESSIONS)
    gateway.build(TABLE)
    [outlet], sample = gateway.outlets, LOAD[:100] * 2
    capture = outlet.capture_sent()
    gateway.inlet.deliver(*sample)

    def data() -> list[bytes]:
        return [frame for frame in capture.frames() if frames.is_data(frame)]

    until(lambda: len(data()) >= len(sample), "the sample to come out")
    check_frames(sample, data(), gateway.mac(outlet), transit=False)
    capture.close()
    veths = Veths(gateway.inlet, outlet)
    until(lambda: gateway.is_up(outlet), "the port")
    gateway.ask("clear port stats all")
    return gateway, veths


class Flooded(Contender):
    """A forwarder that is offered more than it can take. The rate is that at the far end."""

    def __init__(self, name: str, forwarder: Process, veths: Veths) -> None:
        self._veths = veths
        self._before = veths.arrived(), veths.offered()
        veths.node.run("ethtool", "-K", "eth0", "tx-udp-segmentation", "off")
        generator = veths.node.spawn("env", f"PYTHONPATH={TOP}/scripts", sys.executable,
                                     "-m", "benchmark.flood")
        generator.wait_for("flood: ready")
        super().__init__(name, veths.arrived, forwarder, generator)

    def arrived(self) -> int:
        return self._veths.arrived() - self._before[0]

    def share_forwarded(self) -> float:
        return self.arrived() / (self._veths.offered() - self._before[1])


def against(bench: Bench, title: str, target: float, *, name: str, forwarder: Process,
            on: Veths) -> list[Row]:
    theirs = Flooded(name, forwarder, on)
    gateway, veths = odmrpd_on_veths(bench)
    ours = Flooded("odmrpd", gateway.router.daemon, veths)
    rates = bench.rates(ours, theirs)
    note = (f"{SHARED_CPU} Of what it offered, odmrpd forwarded {ours.share_forwarded():.0%} "
            f"and {name} {theirs.share_forwarded():.0%}.")
    with ours.turn():
        gateway.unplug()
        inlet, outlet = gateway.port(gateway.inlet), gateway.port(gateway.outlets[0])
    check_verdicts(inlet, stray=KERNEL_CHATTER)
    require_equal({"forwarded": inlet["forwarded"], "sent": outlet["tx_packets"],
                   "arrived": ours.arrived()}, within=KERNEL_CHATTER)
    return [Row(title, rates[0], rates[1], at_least=target, note=note)]


def veth(bench: Bench) -> list[Row]:
    """From veth to veth on `interface` ports, against testpmd on net_af_packet"""
    testpmd, veths = testpmd_on_veths(bench)
    return against(bench, "veth to veth", 0.85, name="testpmd", forwarder=testpmd, on=veths)


def nrlsmf(bench: Bench) -> list[Row]:
    """The same against the program that NRLSMF names"""
    program = find_nrlsmf()
    node, veths = bare_forwarder(bench)
    return against(bench, "veth to veth, against nrlsmf", 5, name="nrlsmf",
                   forwarder=start_nrlsmf(program, node, "eth0", "eth1"), on=veths)


class Probed(Contender):
    """A forwarder between the two ports of a probe."""

    def __init__(self, name: str, forwarder: Process, node: Node, devices: list[str]) -> None:
        self._probe = Probe(node, devices, LOAD)
        until(lambda: self._probe.trial(50_000, len(LOAD) / 50_000).lossless,
              f"{name} to forward each session")
        super().__init__(name, lambda: 0, forwarder)

    def trial(self, rate: float, seconds: float) -> Trial:
        with self.turn():
            self._probe.trial(rate, 0.01)
            trial = self._probe.trial(rate, seconds)
        require(trial.received > 0, f"{self.name} forwarded nothing")
        require(trial.copies == 0, f"{self.name} sent {trial.copies:,} packets twice")
        return trial


def probed_on_veths(bench: Bench) -> list[Probed]:
    gateway, ours = odmrpd_on_veths(bench)
    first = Probed("odmrpd", gateway.router.daemon, ours.node, af_packet("eth0", "far"))
    testpmd, theirs = testpmd_on_veths(bench)
    return [first, Probed("testpmd", testpmd, theirs.node, af_packet("eth0", "far"))]


def probed_on_memif(bench: Bench) -> list[Probed]:
    """A memif has no carrier until its peer comes, and that ends sessions. Joins outlast it."""
    gateway = Gateway(bench, outlet=HOST)
    gateway.start(DEFAULT_MAX_SESSIONS)
    gateway.join(TABLE)
    inlet, outlet = memif(gateway.router, "server")
    gateway.plug(inlet, [outlet])
    first = Probed("odmrpd", gateway.router.daemon, new_node(bench),
                   memif(gateway.router, "client"))
    node = new_node(bench)
    testpmd = Testpmd(node, memif(node, "server"), buffers=SPARE_BUFFERS, huge=bench.huge)
    return [first, Probed("testpmd", testpmd.process, new_node(bench), memif(node, "client"))]


def latency_rows(bench: Bench, title: str, pair: list[Probed], rate: float) -> list[Row]:
    runs = bench.alternate(*(partial(each.trial, rate, bench.seconds) for each in pair))
    lost = sum(trial.sent - trial.received for trial in runs[0])

    def row(name: str, delay: Callable[[Trial], float], note: str = "") -> Row:
        ours, theirs = (Series(each.name, "µs", list(map(delay, trials)))
                        for each, trials in zip(pair, runs))
        return Row(f"{title}, {name}", ours, theirs, note=note)

    return [row("median", lambda trial: trial.median_us),
            row("99th percentile", lambda trial: trial.p99_us,
                f"{lost / sum(trial.sent for trial in runs[0]):.3%} was lost." if lost else "")]


def latency(bench: Bench) -> list[Row]:
    """Median and 99th percentile, loaded and after idle, on veth and memif"""
    rows = []
    for link, pair in ("veth", probed_on_veths(bench)), ("memif", probed_on_memif(bench)):
        rate = LOADED_RATES[link]
        rows += latency_rows(bench, f"Latency, {link}, {rate / 1e6:g} Mpps", pair, rate)
        rows += latency_rows(bench, f"Latency, {link}, after idle", pair, IDLE_RATE)
    return rows


def highest_lossless(trial: Callable[[float], Trial], ceiling: float) -> float:
    """A binary search. The result is a rate that the probe achieved, not one asked of it."""
    low, high, rate, best = 0.0, ceiling, ceiling, 0.0
    for _ in range(HALVINGS + 1):
        if (outcome := trial(rate)).lossless:
            low, best = rate, max(best, outcome.rate)
        else:
            high = rate
        if low == high:
            break
        rate = (low + high) / 2
    return best


def lossless_rows(bench: Bench, link: str, pair: list[Probed]) -> list[Row]:
    seconds = 0.3 * bench.seconds
    ceiling = max(each.trial(20 * LOADED_RATES[link], 0.02).rate for each in pair)
    rates = bench.alternate(*(partial(highest_lossless, partial(each.trial, seconds=seconds),
                                      ceiling) for each in pair))
    ours, theirs = (Series(each.name, "Mpps", [rate / 1e6 for rate in values])
                    for each, values in zip(pair, rates))
    return [Row(f"Highest rate with no loss, {link}", ours, theirs, note=(
        f"{SHARED_CPU} It can offer {ceiling / 1e6:.2f} Mpps. Trials last {seconds:g} s."))]


def lossless(bench: Bench) -> list[Row]:
    """The highest rate with no loss on memif, beside testpmd's"""
    return lossless_rows(bench, "memif", probed_on_memif(bench))


def lossless_veth(bench: Bench) -> list[Row]:
    """The same on veth"""
    return lossless_rows(bench, "veth", probed_on_veths(bench))
