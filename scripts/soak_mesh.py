# SPDX-License-Identifier: BSD-3-Clause

"""The soak test; see scripts/soak. The seed fixes the series of changes, though not their timing.

The routers stand on a grid, and each hears those beside, above and below it. Every one has a host
that is a member of all the groups, so every router delivers every stream.
"""

import argparse
import math
import random
import sys
import time
from collections import Counter
from contextlib import ExitStack
from itertools import combinations

from testnet import Network, Node, Router, Unavailable, isolate, until
from testnet.router import SANITIZER_REPORT
from testnet.traffic import HEADER

GROUPS = "239.1.2.3", "ff15::123"
RATE = 10
CHANGE_SECONDS = 1
PROTOCOL = {"refresh_interval_ms": 1000}
# A router's memory counts as settled at this age. Until then it is still touching its tables,
# whose size is kept small so that this ends soon.
SETTLED_SECONDS = 60
TABLES = {"datapath": {"history_kb": 256}, "limits": {"max_sessions": 256}}
MOST_GROWTH = 1 << 20


class Failure(Exception):
    pass


class Station:
    """A router, its host, and what the router's present run has delivered to it."""

    def __init__(self, net: Network, number: int) -> None:
        self.router = net.router(f"r{number}")
        self.host: Node = net.host(f"h{number}", self.router)
        self.receivers = {group: self.host.receiver(group) for group in GROUPS}
        self.seen: dict[str, set[int]] = {group: set() for group in GROUPS}
        self.started = time.monotonic()
        self.settled_bytes = 0

    def collect(self) -> int:
        """Returns how many datagrams have come."""
        count = 0
        for group, receiver in self.receivers.items():
            for message in receiver.take():
                number = HEADER.unpack_from(message.data)[0]
                if number in self.seen[group]:
                    raise Failure(f"{self.router} delivered datagram {number} of {group} twice")
                self.seen[group].add(number)
                count += 1
        return count

    def growth(self) -> int:
        daemon = self.router.daemon
        if not daemon.running or SANITIZER_REPORT.search(daemon.output):
            raise Failure(f"{self.router} crashed:\n{daemon.output[-6000:]}")
        if time.monotonic() - self.started < SETTLED_SECONDS:
            return 0
        self.settled_bytes = self.settled_bytes or daemon.private_bytes()
        growth = daemon.private_bytes() - self.settled_bytes
        if growth > MOST_GROWTH:
            raise Failure(f"{self.router} has grown by {growth >> 10} KiB")
        return growth

    def restart(self, cleanly: bool) -> None:
        if cleanly:
            self.router.stop()
        else:
            self.router.kill()
        self.collect()
        for seen in self.seen.values():
            seen.clear()
        self.router.start()
        self.started, self.settled_bytes = time.monotonic(), 0


class Soak:
    def __init__(self, net: Network, routers: int, seed: int) -> None:
        self.chance = random.Random(seed)
        self.stations = [Station(net, number) for number in range(routers)]
        width = math.isqrt(routers)
        pairs = [(self.stations[a].router, self.stations[b].router)
                 for a, b in combinations(range(routers), 2)
                 if b - a == width or (b - a == 1 and b % width != 0)]
        self.radio = net.radio(*pairs)
        self.links = pairs + [(b, a) for a, b in pairs]
        self.cut: list[tuple[Router, Router]] = []
        self.sources = dict(zip(GROUPS, (self.stations[0], self.stations[-1])))
        self.senders = {group: at.host.sender(group) for group, at in self.sources.items()}
        self.tally: Counter[str] = Counter()
        self.growth = 0
        net.start(protocol=PROTOCOL, **TABLES)

    def change_link(self) -> None:
        """Each direction goes on its own, so that links are often one-way. Up to a third is cut."""
        if len(self.cut) > self.chance.randrange(len(self.links) // 3 + 1):
            self.radio.link(self.cut.pop(self.chance.randrange(len(self.cut))), one_way=True)
        else:
            self.cut.append(self.chance.choice([x for x in self.links if x not in self.cut]))
            self.radio.cut(self.cut[-1], one_way=True)
        self.tally["link changes"] += 1

    def restart_one(self) -> None:
        """Half of the routers are spared, so that a slow leak has the whole run to show."""
        self.chance.choice(self.stations[::2]).restart(cleanly=self.chance.random() < 0.5)
        self.tally["restarts"] += 1

    def check(self) -> None:
        for station in self.stations:
            self.tally["deliveries"] += station.collect()
            self.growth = max(self.growth, station.growth())

    def heal(self) -> None:
        """With every link in place, each host must get what is sent from now on."""
        if self.cut:
            self.radio.link(*self.cut, one_way=True)
        marks = {group: sender.sent for group, sender in self.senders.items()}

        def served() -> bool:
            self.check()
            return all(max(station.seen[group], default=-1) >= mark
                       for station in self.stations for group, mark in marks.items())

        until(served, "every host to get every stream", timeout=120)

    def run(self, seconds: int) -> None:
        with ExitStack() as streams:
            for sender in self.senders.values():
                streams.enter_context(sender.streaming(RATE, seconds=2 * seconds + 300))
            self.heal()
            end = time.monotonic() + seconds
            turn = 0
            while turn < 2 or time.monotonic() < end:
                (self.restart_one if turn % 10 == 1 else self.change_link)()
                time.sleep(CHANGE_SECONDS)
                self.check()
                turn += 1
                if turn % 60 == 0:
                    print(self.summary(), flush=True)
            self.heal()

    def summary(self) -> str:
        counts = ", ".join(f"{count} {name}" for name, count in sorted(self.tally.items()))
        return f"soak: {counts}; no router grew by more than {self.growth >> 10} KiB"


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/soak")
    parser.add_argument("--seconds", type=int, default=1200)
    parser.add_argument("--routers", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if not 2 <= options.routers <= 100:
        parser.error("--routers must be from 2 to 100")
    try:
        isolate()
        with Network() as net:
            soak = Soak(net, options.routers, options.seed)
            soak.run(options.seconds)
            net.stop()
    except (Unavailable, Failure, TimeoutError) as error:
        sys.exit(f"soak: {error}")
    print(f"{soak.summary()}\nsoak: passed")


if __name__ == "__main__":
    main()
