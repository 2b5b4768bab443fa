# SPDX-License-Identifier: BSD-3-Clause

"""Programs in the background, and waiting."""

import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

# The port to QEMU's monitor, which only the guest of `scripts/test vm` has.
MONITOR = Path("/dev/virtio-ports/odmrpd-monitor")
IN_GUEST = MONITOR.exists()

# Only a failure waits this long, so it can allow for a heavily loaded machine, or an emulated one.
TIMEOUT = 60.0 if IN_GUEST else 30.0

T = TypeVar("T")


def until(condition: Callable[[], T | None], what: str = "a condition",
          timeout: float = TIMEOUT) -> T:
    """Returns the first true value of condition(), or fails, saying what it waited for."""
    deadline = time.monotonic() + timeout
    pause = 0.002
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout:g} s for {what}")
        time.sleep(pause)
        pause = min(2 * pause, 0.05)
    return value


def command_line(argv: Sequence[object]) -> list[str]:
    """The kernel kills the program when the thread that started it ends, even by SIGKILL."""
    return ["setpriv", "--pdeathsig", "KILL", *map(str, argv)]


def environment(folder: Path) -> dict[str, str]:
    """DPDK keeps its sockets and other files under RUNTIME_DIRECTORY."""
    return {**os.environ, "RUNTIME_DIRECTORY": str(folder)}


class Process:
    """Its standard output and error go to one file; write() feeds its standard input."""

    def __init__(self, argv: Sequence[object], log: Path) -> None:
        self.name = Path(str(argv[0])).name
        self._log = log
        with log.open("wb") as file:
            self.popen = subprocess.Popen(
                command_line(argv), stdin=subprocess.PIPE, stdout=file, stderr=file, bufsize=0,
                cwd=log.parent, env=environment(log.parent), start_new_session=True)
        self.pid = self.popen.pid

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace")

    @property
    def running(self) -> bool:
        return self.popen.poll() is None

    def write(self, text: str) -> None:
        assert self.popen.stdin
        self.popen.stdin.write(text.encode())

    def wait_for(self, text: str) -> None:
        until(lambda: text in self.output or not self.running, f"{self.name} to print {text!r}")
        if text not in self.output:
            raise ChildProcessError(f"{self.name} ended with status {self.popen.returncode} "
                                    f"before it printed {text!r}:\n{self.output}")

    def private_bytes(self) -> int:
        """Its resident memory, less what files back."""
        status = Path(f"/proc/{self.pid}/status").read_text()
        return 1024 * sum(map(int, re.findall(r"Rss(?:Anon|Shmem):\s*(\d+) kB", status)))

    def pause(self) -> None:
        self.popen.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.pid, os.WSTOPPED)

    def resume(self) -> None:
        self.popen.send_signal(signal.SIGCONT)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """None of its threads runs during the `with` block."""
        try:
            self.pause()
            yield
        finally:
            self.resume()

    def wait(self) -> int:
        """Returns the exit status, or minus the signal that ended it."""
        return self.popen.wait(TIMEOUT)

    def stop(self, signal_number: int = signal.SIGTERM) -> int:
        self.popen.send_signal(signal_number)
        return self.wait()

    def close(self) -> None:
        assert self.popen.stdin
        self.stop(signal.SIGKILL)
        self.popen.stdin.close()
