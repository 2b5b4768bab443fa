# SPDX-License-Identifier: BSD-3-Clause

"""What scripts/demo shows. Every figure is counted on the air or at the viewer's socket."""

import argparse
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path

from testnet import TOP, Network, Receiver, Unavailable, isolate, until

GROUP = "239.1.2.3"
RATE = 200
REFRESH_MS = 1000
ROUTERS = "alpha", "bravo", "charlie", "delta", "echo", "foxtrot"
LINKS = "alpha-bravo bravo-echo alpha-charlie charlie-delta delta-echo charlie-foxtrot"
MAP = """\
  camera ┄┄{alpha}───────{bravo}───{bravo-echo}───{echo}┄┄ viewer
               │                               {delta-echo}
           {charlie}───────────────────────{delta}
               │
           {foxtrot}        [name] is transmitting the stream"""
GLANCE_S = 0.1
GLANCES_REMEMBERED = 5

BOLD, GREEN, RED = "1", "1;32", "1;31"


class Screen:
    """On a terminal the latest picture is redrawn in place; elsewhere only each step's last."""

    def __init__(self) -> None:
        self.live = sys.stdout.isatty()
        self._lines = 0

    def styled(self, text: str, style: str) -> str:
        return f"\033[{style}m{text}\033[0m" if self.live else text

    def heading(self, text: str) -> None:
        self._lines = 0
        print(f"\n{self.styled(text, BOLD)}\n", flush=True)

    def show(self, picture: str) -> None:
        erase = f"\033[{self._lines}F\033[J" if self._lines else ""
        print(erase + picture, flush=True)
        self._lines = picture.count("\n") + 1


class Demo:
    def __init__(self, net: Network, pause: float) -> None:
        self.screen = Screen()
        self.pause = pause
        self.routers = dict(zip(ROUTERS, net.routers(*ROUTERS)))
        ends = (link.split("-") for link in LINKS.split())
        self.radio = net.radio(*((self.routers[a], self.routers[b]) for a, b in ends))
        self.camera = net.host("camera", self.routers["alpha"])
        self.viewer = net.host("viewer", self.routers["echo"])
        net.start(protocol={"refresh_interval_ms": REFRESH_MS})

        self.sender = self.camera.sender(GROUP)
        self.receiver: Receiver | None = None
        self.broken = ""
        self.air = {name: self.radio[node].capture_sent() for name, node in self.routers.items()}
        self.transmitted: deque[dict[str, int]] = deque(maxlen=GLANCES_REMEMBERED)

    def received(self) -> list[int]:
        return self.receiver.numbers() if self.receiver else []

    def transmitting(self) -> set[str]:
        return {name for name in ROUTERS if self.transmitted[-1][name] > self.transmitted[0][name]}

    def picture(self) -> str:
        parts = {name: f" {name} ".center(9, " ") for name in ROUTERS}
        parts |= {name: self.screen.styled(f"[{name}]".center(9), GREEN)
                  for name in self.transmitting()}
        parts |= {"bravo-echo": "─", "delta-echo": "│"}
        parts[self.broken] = self.screen.styled("╳", RED)
        counts = "  ".join(f"{name} {count}" for name, count in self.transmitted[-1].items())
        return (f"{MAP.format_map(parts)}\n\n"
                f"  Datagrams: camera sent {self.sender.sent}, viewer got {len(self.received())}\n"
                f"  By radio:  {counts}")

    def step(self, heading: str, done: Callable[[], bool]) -> None:
        """Shows the mesh until `done`, and then for long enough to read."""
        def glance() -> bool:
            time.sleep(GLANCE_S)
            self.transmitted.append({name: len(self.air[name].udp_to(GROUP)) for name in ROUTERS})
            if self.screen.live:
                self.screen.show(self.picture())
            return len(self.transmitted) == GLANCES_REMEMBERED and done()

        self.screen.heading(heading)
        self.transmitted.clear()
        until(glance, "the mesh to settle")
        end = time.monotonic() + self.pause
        while time.monotonic() < end:
            glance()
        if not self.screen.live:
            self.screen.show(self.picture())

    def cut_the_path(self) -> None:
        echo = self.routers["echo"]
        upstream = echo.session(GROUP)["upstream"]
        relay = next(node for node in self.routers.values() if self.radio[node].ipv4 == upstream)
        self.radio.cut((relay, echo))
        self.broken = f"{relay}-echo"
        detour = {"alpha", "charlie", "delta"} if relay.name == "bravo" else {"alpha", "bravo"}
        self.step(f"3. The link {self.broken} breaks. The next query finds another way.",
                  lambda: self.transmitting() == detour)

    def draw(self, file: Path) -> None:
        sockets = [f"{name}={router.control_socket}" for name, router in self.routers.items()]
        subprocess.run([TOP / "scripts/draw-mesh", "-o", file, self.camera.address(GROUP), GROUP,
                        *sockets], check=True)

    def play(self, picture: Path | None) -> None:
        with self.sender.streaming(RATE):
            self.step(f"1. The camera sends {RATE} datagrams a second to {GROUP}. "
                      "Nobody has joined.", lambda: not self.transmitting())
            self.receiver = self.viewer.receiver(GROUP)
            self.step("2. The viewer joins. Only the routers on the way to it forward.",
                      lambda: len(self.received()) >= RATE and "alpha" in self.transmitting())
            self.cut_the_path()
            if picture:
                self.draw(picture)
            self.receiver.close()
            self.step("4. The viewer leaves. The mesh times out and falls silent.",
                      lambda: not self.transmitting())
        self.summarise()

    def summarise(self) -> None:
        numbers = self.received()
        distinct = set(numbers)
        offered = max(numbers) - min(numbers) + 1
        lost = offered - len(distinct)
        self.screen.heading("While the viewer was a member:")
        print(f"  {len(distinct)} of {offered} datagrams delivered, "
              f"{len(numbers) - len(distinct)} duplicates\n"
              f"  {lost} lost, or {lost / RATE:.2f} s of the stream; "
              f"routes are refreshed every {REFRESH_MS / 1000:g} s")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", add_help=False, allow_abbrev=False)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--picture", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    try:
        isolate()
        print(f"Starting {len(ROUTERS)} routers on one radio channel, in private namespaces.")
        with Network() as net:
            Demo(net, pause=0 if arguments.quick else 4).play(arguments.picture)
            net.stop()
    except (Unavailable, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"demo: {error}")
    except KeyboardInterrupt:
        print("\nInterrupted. The routers and their network are gone.")
        sys.exit(128 + signal.SIGINT)


if __name__ == "__main__":
    main()
