# SPDX-License-Identifier: BSD-3-Clause

"""Runs the scripts of scripts/pktgen against odmrpd, over vhost-user, and prints a table.

Pktgen-DPDK is the program that PKTGEN names, or else `pktgen` on PATH. Without it, testpmd sends
the same streams.
"""

import argparse
import os
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from markdown_table import table
from testnet import TOP, Network, Node, until

from . import frames, machine
from .gateway import DEFAULT_MAX_SESSIONS, HOST, SPARE_BUFFERS, Gateway, loop_device, null_device
from .linked import new_node
from .measure import FAILURES, Bench, progress
from .peers import Testpmd
from .report import number
from .verify import require_equal

SCRIPTS = {"one-group": 1, "many-groups": 1024, "frame-sizes": 1}  # and the groups of each
CHECK_SEQUENCE = 4
# The preamble and the gap between frames.
WIRE_OVERHEAD = 20
# Its pools need as much memory as this many ordinary buffers.
PKTGEN_BUFFERS = 1_100_000


class Step(NamedTuple):
    """A script's commands up to a `delay`, in place of which the runner measures."""

    script: str
    commands: str
    size: int


def steps(script: str) -> Iterator[Step]:
    text = (TOP / f"scripts/pktgen/{script}.pkt").read_text()
    for commands in re.split(r"^delay \d+$", text, flags=re.MULTILINE):
        if size := re.search(r" 0 size (\d+)", commands):
            yield Step(script, commands, int(size[1]))


def sessions_of(script: str) -> list[frames.Session]:
    sessions = frames.sessions(SCRIPTS[script])
    return [session._replace(source=sessions[0].source) for session in sessions]


class Pktgen:
    def __init__(self, program: str, node: Node, device: str) -> None:
        self._folder = node.folder
        self._loads = 0
        # It insists on a terminal.
        self._keyboard, terminal = os.openpty()
        self._process = node.spawn(
            "sh", "-c", 'exec "$@" <"$0"', os.ttyname(terminal), "stdbuf", "-o0", program,
            *machine.eal_options([machine.HELPER_CPU], False, PKTGEN_BUFFERS), f"--vdev={device}",
            "--", "-m", "1.0")
        self._process.wait_for("Pktgen:/>")
        self._run("disable screen")
        # Its prompt and its display both spin, and would take two thirds of the sender's CPU.
        for thread in Path(f"/proc/{self._process.pid}/task").iterdir():
            if "worker" not in (thread / "comm").read_text():
                os.setpriority(os.PRIO_PROCESS, int(thread.name), 15)

    def _run(self, commands: str) -> None:
        self._loads += 1
        (self._folder / "step.pkt").write_text(f"{commands}\necho loaded {self._loads}\n")
        os.write(self._keyboard, b"load step.pkt\n")
        self._process.wait_for(f"loaded {self._loads}")

    @contextmanager
    def sending(self, step: Step) -> Iterator[None]:
        self._run(step.commands)
        yield


class Fallback:
    """It does without hugepages: vhost-user shares few files, and each page would be one."""

    def __init__(self, node: Node, device: str) -> None:
        self._node = node
        self._device = device

    @contextmanager
    def sending(self, step: Step) -> Iterator[None]:
        load = frames.from_hosts(sessions_of(step.script), step.size - CHECK_SEQUENCE)
        testpmd = Testpmd(self._node, [loop_device(self._node, [load]), self._device],
                          "--forward-mode=io", buffers=SPARE_BUFFERS, huge=False,
                          cpus=[machine.HELPER_CPU])
        with closing(testpmd.process):
            yield


def measure(gateway: Gateway, step: Step, seconds: float) -> list[str]:
    def window(length: float) -> dict[str, float]:
        start, before = time.monotonic(), gateway.port(gateway.inlet)
        time.sleep(length)
        elapsed, after = time.monotonic() - start, gateway.port(gateway.inlet)
        return {"seconds": elapsed, **{name: after[name] - before[name] for name in (
            "rx_packets", "rx_bytes", "rx_dropped", "forwarded")}}

    def is_steady() -> bool:
        seen = window(0.1)
        return seen["forwarded"] > 0 and (
            round(seen["rx_bytes"] / seen["rx_packets"]) == step.size - CHECK_SEQUENCE)

    until(is_steady, f"frames of {step.size} bytes")
    until(lambda: len(active := gateway.router.ctl("show sessions")) >= SCRIPTS[step.script]
          and all(session["packets"] for session in active), "every stream")
    require_equal({"sessions": gateway.level("sessions"), "streams": SCRIPTS[step.script]})
    seen = window(seconds)
    rate = seen["forwarded"] / seen["seconds"]
    return [step.script, f"{SCRIPTS[step.script]:,}", str(step.size), number(rate / 1e6),
            number(rate * (step.size + WIRE_OVERHEAD) * 8 / 1e9), f"{seen['rx_dropped']:,.0f}"]


def run_script(bench: Bench, script: str, program: str | None) -> list[list[str]]:
    gateway = Gateway(bench, outlet=HOST)
    gateway.start(DEFAULT_MAX_SESSIONS)
    gateway.join(sessions_of(script))
    # Pktgen gives up on a device whose MTU it cannot set, such as memif.
    path = gateway.router.folder / "vhost"
    gateway.plug(f"net_vhost0,iface={path}", [null_device("out")])
    node = new_node(bench)
    # Pktgen paces itself by the speed.
    device = f"net_virtio_user0,path={path},queue_size=1024,speed=200000"
    sending = (Pktgen(program, node, device).sending if program
               else Fallback(node, device).sending)
    lines = []
    for step in steps(script):
        with sending(step):
            lines.append(measure(gateway, step, bench.seconds))
        progress(".")
    return lines


def find_pktgen() -> str | None:
    named = os.environ.get("PKTGEN")
    program = shutil.which(named or "pktgen")
    if named and not program:
        sys.exit(f"pktgen/run: PKTGEN is {named!r}, which is no program")
    return program and os.path.abspath(program)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/pktgen/run", description=__doc__)
    parser.add_argument("scripts", nargs="*", metavar="SCRIPT", help=", ".join(SCRIPTS))
    parser.add_argument("--seconds", type=float, default=2, help="of each line (default: 2)")
    options = parser.parse_args()
    scripts = [Path(name).stem for name in options.scripts or SCRIPTS]
    if not set(scripts) <= set(SCRIPTS) or not options.seconds > 0:
        parser.error(f"the scripts are {', '.join(SCRIPTS)}, and --seconds must be above 0")
    program = find_pktgen()
    progress("Sending with " + ("Pktgen " if program else "testpmd, as there is no Pktgen "))
    lines = [["Script", "Groups", "Frame", "Forwarded, Mpps", "Gbit/s on a wire", "Dropped"]]
    try:
        with machine.claimed(hugepages=True) as huge:
            for script in scripts:
                with Network() as net:
                    lines += run_script(Bench(net, 1, options.seconds, huge), script, program)
    except FAILURES as error:
        sys.exit(f"\npktgen/run: {error}")
    progress("\n")
    print(table(lines))


if __name__ == "__main__":
    main()
