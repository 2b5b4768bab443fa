# SPDX-License-Identifier: BSD-3-Clause

"""odmrpd under test.

A looped file cannot answer a Join Query, and a null port cannot send a Join Reply. So the router
starts on veths, where neighbours build its sessions. A reload then puts other links under the same
ports, and the sessions stay.
"""

import json
import socket
from collections.abc import Iterator, Sequence
from ipaddress import ip_address
from itertools import count, product
from pathlib import Path
from typing import Any

from testnet import CommandError, Interface, Node, until
from testnet.process import TIMEOUT

from . import frames
from .frames import Load, Session
from .machine import WORKER_CPUS, eal_options
from .measure import Bench
from .neighbor import JOIN_QUERY, JOIN_REPLY, Neighbor
from .verify import check_frames, check_verdicts, require, require_equal

# Sessions outlast the case, though their router is stopped for most of it.
LASTING = {"refresh_interval_ms": 600_000, "ack_timeout_ms": 60_000, "hold_time_ms": 0}
# Sessions whose messages are on their way at once.
BATCH = 500
DEFAULT_MAX_SESSIONS = 16384
SPARE_BUFFERS = 16384
SAMPLE = 4000
MESH = {"role": "mesh", "medium": "wired", "router_discovery": False}
HOST = {"role": "host", "sources": frames.SOURCES, "router_discovery": False}


def batches(sessions: Sequence[Session]) -> Iterator[Sequence[Session]]:
    return (sessions[at:at + BATCH] for at in range(0, len(sessions), BATCH))


def pcap_device(name: str, key: str, files: Sequence[Path], *options: str) -> str:
    """With a queue for each file."""
    return ",".join([f"net_pcap_{name}", *(f"{key}={file}" for file in files), *options])


def loop_device(node: Node, loads: Sequence[Load]) -> str:
    files = [frames.write_pcap(node.folder / f"load{n}", load) for n, load in enumerate(loads)]
    return pcap_device("loop", "rx_pcap", files, "infinite_rx=1")


def null_device(name: str) -> str:
    return f"net_null_{name},no-rx=1"


class Gateway:
    """Data comes in at `inlet`, from hosts or in `transit`, and leaves by the `outlets`."""

    def __init__(self, bench: Bench, *, transit: bool = False, outlets: int = 1,
                 outlet: dict[str, Any] = MESH, ipv6: bool = False) -> None:
        self.transit = transit
        self._bench = bench
        self._ipv6 = ipv6
        self._rounds = count(1)
        self.router = bench.net.router(f"odmrpd{len(bench.net.nodes)}")
        self.inlet = self.add_port(MESH if transit else HOST)
        self.outlets = [self.add_port(outlet) for _ in range(outlets)]
        self._host = self.inlet.peer.open_socket(socket.AF_PACKET, socket.SOCK_RAW)
        self._parent = Neighbor(self.inlet, ipv6)
        self._children = [Neighbor(outlet, ipv6) for outlet in self.outlets]
        self._control = self.router.open_socket(socket.AF_UNIX, socket.SOCK_STREAM)
        self._control.settimeout(TIMEOUT)
        self._answers = self._control.makefile("rb")

    def add_port(self, keys: dict[str, Any]) -> Interface:
        net = self._bench.net
        return net.wire(self.router, net.host(f"peer{len(net.nodes)}"), **keys)[0]

    def start(self, sessions: int, *, buffers: int = 0, workers: int = 1, huge: bool = True,
              protocol: dict[str, int] = LASTING) -> None:
        """With room for `sessions`, and for the `buffers` that a looped file will keep."""
        buffers += SPARE_BUFFERS * workers
        self.router.configure(protocol=protocol, datapath={"buffers": buffers},
                              limits={"max_sessions": sessions})
        self.router.start(eal=eal_options(WORKER_CPUS[:workers], huge and self._bench.huge,
                                          buffers, sessions))
        self._control.connect(str(self.router.control_socket))

    def ask(self, command: str) -> Any:
        """Far quicker than starting odmrpctl, which matters to a reading's date."""
        self._control.sendall(command.encode() + b"\n")
        answer = json.loads(self._answers.readline() or '{"error": "the daemon has ended"}')
        if "error" in answer:
            raise CommandError(f"{command}: {answer['error']}\n{self.router.log}")
        return answer["result"]

    def port(self, port: Interface) -> Any:
        return self.ask(f"show port xstats {port.name}")[0]

    def counter(self, name: str) -> int:
        return int(self.ask("show counters")[name])

    def level(self, name: str) -> int:
        return int(self.ask("show fwd stats all")[name])

    def is_up(self, port: Interface) -> bool:
        return bool(self.ask(f"show port info {port.name}")[0]["up"])

    def join(self, sessions: Sequence[Session]) -> None:
        """For outlets that face hosts, in place of build()."""
        for port, session in product(self.outlets, sessions):
            self.ask(f"join {port.name} {ip_address(session.group)}")

    def build(self, sessions: Sequence[Session]) -> None:
        for batch in batches(sessions):
            if self.transit:
                self.relay_round(batch)
            else:
                self._originate(batch)
        self.require_replies(len(sessions))
        if not self.transit:
            until(lambda: self.counter("forwarded") + self.counter("no_receiver") >= len(sessions),
                  "the first packets to leave")

    def require_replies(self, rounds: int) -> None:
        """Every child's reply was accepted, and every one of the router's acknowledged."""
        if self.transit:
            until(lambda: self.counter("replies_acknowledged") >= rounds, "acknowledgements")
        until(lambda: self.counter("replies_accepted") >= rounds * len(self.outlets), "replies")

    def _originate(self, batch: Sequence[Session]) -> None:
        for session in batch:
            self._host.sendto(frames.frame(session), (self.inlet.peer_name, 0))
        for child in self._children:
            child.reply(child.hear_queries(len(batch)), child.router)
            child.hear(JOIN_REPLY, len(batch))
        # Or else first packets could fill the queue in which they wait.
        until(lambda: self.level("held_packets") < 4 * BATCH, "room to hold")

    def relay_round(self, batch: Sequence[Session]) -> None:
        """A query from the parent, a reply from the child, and the parent's acknowledgement."""
        seq = (next(self._rounds) & 0xffff).to_bytes(2, "big")
        rounds = [(session, seq) for session in batch]
        self._parent.query(rounds)
        for child in self._children:
            child.hear(JOIN_QUERY, len(batch))
            child.reply(rounds, child.router)
        self._parent.hear(JOIN_REPLY, len(batch))
        self._parent.reply(rounds, self._parent.address)

    def plug(self, inlet: str, outlets: Sequence[str]) -> None:
        """Moves the ports from idle links to these DPDK devices, and counts from zero."""
        self.ask("clear port stats all")
        self.ask("clear counters")
        self._move([inlet, *outlets])

    def unplug(self) -> None:
        """Ends the load. What was taken in has gone out when this returns."""
        self._move([null_device("idle")])

    def _move(self, devices: Sequence[str]) -> None:
        for port, device in zip([self.inlet, *self.outlets], devices):
            self.router.ports[port.name].update(
                interface=None, device=device,
                addresses=[f"{port.ipv4}/24", f"{port.link_local}/64"])
        self.router.configure()
        self.ask("reload")

    def mac(self, port: Interface) -> bytes:
        return bytes.fromhex(self.ask(f"show port info {port.name}")[0]["mac"].replace(":", ""))

    def _has_passed(self, packets: int) -> bool:
        inlet = self.port(self.inlet)
        return inlet["forwarded"] + inlet["rx_dropped"] >= packets and all(
            self.port(port)["device"]["tx_good_packets"] >= inlet["forwarded"]
            for port in self.outlets)

    def check_sample(self, loads: Sequence[Load]) -> None:
        """Passes the start of each worker's load, as looped, into files, and reads those."""
        folder, queues = self.router.folder, range(len(loads))
        samples = [([*load[:SAMPLE]] * (SAMPLE // len(load) + 1))[:SAMPLE] for load in loads]
        inputs = [frames.write_pcap(folder / f"sample{n}", samples[n]) for n in queues]
        sinks = {port.name: [folder / f"{port.name}.{n}" for n in queues] for port in self.outlets}
        self.plug(pcap_device("sample", "rx_pcap", inputs),
                  [pcap_device(name, "tx_pcap", files) for name, files in sinks.items()])
        sent = [frame for sample in samples for frame in sample]
        until(lambda: self._has_passed(len(sent)), "the sample to pass")
        for port in self.outlets:
            got = [frame for file in sinks[port.name] for frame in frames.read_pcap(file)]
            check_frames(sent, got, self.mac(port), self.transit)

    def check_counts(self, file_length: int) -> None:
        """Ends the load, and holds the router's counters against the devices' own."""
        before, running = self.port(self.inlet), self.port(self.inlet)
        self.unplug()
        inlet, counters = self.port(self.inlet), self.ask("show counters")
        given = running["device"]["rx_good_packets"]
        require(before["rx_packets"] <= given <= inlet["rx_packets"],
                f"the device gave {given:,} packets, but {running['rx_packets']:,} were received")
        # Until a router has seen IDs run, it cannot tell their laps apart.
        check_verdicts(inlet, copies=self.transit, within=2 * file_length)
        for outlet in map(self.port, self.outlets):
            taken = outlet["device"]["tx_good_packets"]
            require_equal({"sent": outlet["tx_packets"], "taken by the device": taken})
            require(0 <= taken - inlet["forwarded"] <= counters["wire_tx_packets"]
                    and outlet["tx_dropped"] == 0,
                    f"{inlet['forwarded']:,} packets were forwarded, but {taken:,} came out")
