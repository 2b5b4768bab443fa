# SPDX-License-Identifier: BSD-3-Clause

"""Cases in which net_pcap loops a file and net_null takes the result, so the worker never waits."""

import time
from collections.abc import Sequence
from functools import partial
from itertools import count

from testnet import until

from . import frames
from .frames import Load, Session
from .gateway import (DEFAULT_MAX_SESSIONS, LASTING, MESH, SPARE_BUFFERS, Gateway, loop_device,
                      null_device)
from .machine import HELPER_CPU, WORKER_CPUS
from .measure import Bench, Contender, Row, Series, Skipped
from .neighbor import Neighbor
from .peers import Testpmd
from .verify import require

CHANGES_PER_SECOND = 10_000
# RFC 5497 for an eighth of a second.
BRIEF_VALIDITY = 7 << 3


class Looped(Contender):
    """odmrpd with a worker for each load. Its rate is in packets received."""

    def __init__(self, name: str, gateway: Gateway, sessions: Sequence[Session], *loads: Load,
                 huge: bool = True, protocol: dict[str, int] = LASTING) -> None:
        self.gateway = gateway
        self._length = sum(map(len, loads))
        gateway.start(max(len(sessions), DEFAULT_MAX_SESSIONS), buffers=self._length,
                      workers=len(loads), huge=huge, protocol=protocol)
        gateway.build(sessions)
        gateway.check_sample(loads)
        gateway.plug(loop_device(gateway.router, loads),
                     [null_device(port.name) for port in gateway.outlets])
        super().__init__(name, self._received, gateway.router.daemon)

    def _received(self) -> int:
        return int(self.gateway.port(self.gateway.inlet)["device"]["rx_good_packets"])

    def check(self, *zero: str) -> None:
        """Ends the load. `zero` names further counters that must not have moved."""
        self.resume()
        self.gateway.check_counts(self._length)
        for name in zero:
            require(self.gateway.counter(name) == 0, f"the counter {name} is not 0")


def ingress_of(bench: Bench, name: str, sessions: int = 1000, *, ipv6: bool = False,
               huge: bool = True, file_length: int = 1000) -> Looped:
    table = frames.sessions(sessions, ipv6=ipv6)
    return Looped(name, Gateway(bench, ipv6=ipv6), table,
                  frames.from_hosts(table, at_least=file_length), huge=huge)


def macswap(bench: Bench, *loads: Load) -> Contender:
    node = bench.net.host(f"testpmd{len(bench.net.nodes)}")
    testpmd = Testpmd(node, [loop_device(node, loads), null_device("out")], huge=bench.huge,
                      buffers=sum(len(load) + SPARE_BUFFERS for load in loads),
                      cpus=WORKER_CPUS[:len(loads)])
    return Contender("testpmd", partial(testpmd.count, 0, "ipackets"), testpmd.process)


def compare(bench: Bench, *contenders: Contender) -> list[Series]:
    rates = bench.rates(*contenders)
    for contender in contenders:
        if isinstance(contender, Looped):
            contender.check("handed_off")
    return rates


def ingress(bench: Bench) -> list[Row]:
    """1,000 IPv4 sessions from hosts into the mesh, against testpmd"""
    ours, theirs = compare(bench, ingress_of(bench, "odmrpd"),
                           macswap(bench, frames.from_hosts(frames.sessions(1000))))
    return [Row("Ingress, 1,000 sessions", ours, theirs, at_least=0.40)]


def single(bench: Bench) -> list[Row]:
    """The same with one session"""
    ours, theirs = compare(bench, ingress_of(bench, "odmrpd", 1),
                           macswap(bench, frames.from_hosts(frames.sessions(1))))
    return [Row("Ingress, one session", ours, theirs, at_least=0.55)]


def ipv6(bench: Bench) -> list[Row]:
    """1,000 IPv6 sessions, against IPv4"""
    six, four = compare(bench, ingress_of(bench, "IPv6", ipv6=True), ingress_of(bench, "IPv4"))
    return [Row("Ingress, IPv6", six, four, at_least=0.70)]


def transit(bench: Bench) -> list[Row]:
    """1,000 sessions between mesh ports, every second packet a copy, against testpmd"""
    table = frames.sessions(1000)
    load = frames.from_mesh(table)
    ours, theirs = compare(bench, Looped("odmrpd", Gateway(bench, transit=True), table, load),
                           macswap(bench, load))
    return [Row("Transit, half copies", ours, theirs, at_least=0.40)]


def sessions(bench: Bench) -> list[Row]:
    """100,000 sessions, against 1,000"""
    many, few, long_file = compare(
        bench, ingress_of(bench, "100,000", 100_000), ingress_of(bench, "1,000 sessions"),
        ingress_of(bench, "1,000 sessions", file_length=100_000))
    return [Row("100,000 sessions", many, few, at_least=0.50),
            Row("100,000 sessions, files of equal length", many, long_file)]


class Churn:
    """A neighbour's queries for sessions that soon expire: each is added, and then removed."""

    def __init__(self, neighbor: Neighbor, gateway: Gateway) -> None:
        self._neighbor = neighbor
        self._gateway = gateway
        self._numbers = count()
        self._sessions = frames.sessions(50_000, first=100_000)
        self.rates: list[float] = []

    def _changes(self) -> int:
        counters = self._gateway.ask("show counters")
        return int(counters["sessions_created"] + counters["sessions_ended"])

    def run(self, seconds: float) -> None:
        """In steps of 2 ms, and a twentieth above the rate, so that no window falls below it."""
        before, start, sent = self._changes(), time.monotonic(), 0
        while (elapsed := time.monotonic() - start) < seconds:
            if due := int(elapsed * 1.05 * CHANGES_PER_SECOND / 2) - sent:
                self._neighbor.query([(self._sessions[next(self._numbers) % len(self._sessions)],
                                       b"\0\1") for _ in range(due)], BRIEF_VALIDITY)
                sent += due
            time.sleep(0.002)
        self.rates.append((self._changes() - before) / elapsed)


def churn(bench: Bench) -> list[Row]:
    """1,000 sessions while 10,000 others come or go each second, against none"""
    table, gateway = frames.sessions(1000), Gateway(bench)
    changes = Churn(Neighbor(gateway.add_port(MESH), ipv6=False), gateway)
    # A route lasts for at least as long as a reply's retransmissions.
    router = Looped("odmrpd", gateway, table, frames.from_hosts(table),
                    protocol={**LASTING, "ack_timeout_ms": 25})
    achieved = []

    def changing() -> float:
        with router.turn():
            changes.run(0.2)
        rate = router.mpps(bench.seconds, changes.run)
        achieved.append(changes.rates[-1])
        with router.turn():
            until(lambda: gateway.level("sessions") == len(table), "the brief sessions to end")
        return rate

    busy, calm = bench.alternate(changing, partial(router.mpps, bench.seconds))
    router.check()
    return [Row("10,000 session changes a second", Series("changing", "Mpps", busy),
                Series("unchanging", "Mpps", calm), at_least=0.90),
            Row("Changes made meanwhile", Series("changes", "a second", achieved[1:]),
                at_least=CHANGES_PER_SECOND)]


def fanout(bench: Bench) -> list[Row]:
    """1,500-byte frames to four ports, against one port"""
    table = frames.sessions(1000)
    load = frames.from_hosts(table, size=1500)
    router = Looped("odmrpd", Gateway(bench, outlets=4), table, load)
    four, one = bench.rates(router, baseline := Looped("one port", Gateway(bench), table, load))
    router.check("payload_copied")
    baseline.check()
    return [Row("1,500 bytes to four ports, no payload copied", four, one)]


def nohuge(bench: Bench) -> list[Row]:
    """1,000 sessions without hugepages, against with them"""
    if not bench.huge:
        raise Skipped("no hugepages could be reserved; that takes root")
    small, huge = compare(bench, ingress_of(bench, "odmrpd", huge=False),
                          ingress_of(bench, "hugepages"))
    return [Row("No hugepages", small, huge, at_least=0.80)]


def workers(bench: Bench) -> list[Row]:
    """Two workers, each with a queue of 1,000 sessions, against one"""
    if WORKER_CPUS[0] == WORKER_CPUS[1]:
        raise Skipped("it needs two CPUs")
    shares = [[session for session in frames.sessions(2400)
               if frames.rss_queue(session, 2) == queue][:1000] for queue in range(2)]
    loads = [frames.from_hosts(share) for share in shares]
    two, one = compare(bench, Looped("two", Gateway(bench), shares[0] + shares[1], *loads),
                       Looped("one worker", Gateway(bench), shares[0], loads[0]))
    note = "The second worker shares a CPU with the control core."
    return [Row("Two workers", two, one, at_least=1.7,
                note=note if HELPER_CPU in WORKER_CPUS else "")]
