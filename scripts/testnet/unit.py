# SPDX-License-Identifier: BSD-3-Clause

"""The router that the Debian package installs, run by systemd. For the guest alone."""

import os
import shutil
import signal
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from .namespace import MachineNamespace
from .process import TIMEOUT, until
from .router import Router

EAL_FILE = Path("/etc/default/odmrpd")
DROP_INS = Path("/etc/systemd/system/odmrpd.service.d")


def systemctl(*arguments: str, check: bool = True) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["systemctl", *arguments, "odmrpd"], check=check, text=True,
                          capture_output=True, timeout=2 * TIMEOUT)


def unit_property(name: str) -> str:
    return systemctl("show", "--value", "--property", name).stdout.strip()


class UnitRouter(Router):
    """It lives in the guest's own network namespace, so a network has at most one."""

    namespace_kind = MachineNamespace

    def __init__(self, name: str, number: int, folder: Path) -> None:
        super().__init__(name, number, folder)
        self.config_file = Path("/etc/odmrpd/odmrpd.conf")
        self.control_socket = Path("/run/odmrpd/odmrpd.sock")
        self.settings = {}
        self._since = time.time()

    @property
    def log(self) -> str:
        """The journal since the last start(), with what systemd says of the unit."""
        return self.run("journalctl", "--unit", "odmrpd", "--output", "cat",
                        "--since", f"@{self._since:.6f}").stdout

    @property
    def pid(self) -> int:
        return int(unit_property("MainPID"))

    def override(self, *lines: str) -> None:
        """Adds these to the unit's [Service], as `systemctl edit` does, until close()."""
        DROP_INS.mkdir(exist_ok=True)
        (DROP_INS / "override.conf").write_text("\n".join(["[Service]", *lines, ""]))
        self.run("systemctl", "daemon-reload")

    def wait_for_log(self, text: str) -> None:
        until(lambda: text in self.log, f"the journal to say {text!r}")

    def _start(self, eal: Sequence[str]) -> bool:
        self.configure()
        EAL_FILE.write_text(f"ODMRPD_EAL={' '.join([*eal, '--'])}\n" if eal else "")
        self._since = time.time()
        return systemctl("start", check=False).returncode == 0

    def start(self, *options: str, eal: Sequence[str] = (), wait: bool = True) -> None:
        """systemd always waits until the daemon is ready."""
        assert not options, "the unit fixes the daemon's options"
        assert self._start(eal), f"the unit did not start:\n{self.log}"
        self._stopped = False

    def wait_until_ready(self) -> None:
        until(lambda: unit_property("SubState") == "running", "the unit to run")

    def fail_to_start(self, eal: Sequence[str] = ()) -> str:
        """Expects that, and returns the daemon's own lines."""
        assert not self._start(eal), "the unit started"
        systemctl("stop")
        self.wait_for_log("Failed to start")
        return "\n".join(line for line in self.log.splitlines() if line.startswith("odmrpd: "))

    def reload(self) -> subprocess.CompletedProcess[str]:
        """Writes the file, and returns what `systemctl reload` made of it."""
        self.configure()
        return systemctl("reload", check=False)

    def wait_for_restart(self, pid: int) -> None:
        """Waits until systemd has replaced the daemon that had this process ID."""
        until(lambda: self.pid not in (0, pid), "systemd to restart the daemon")
        self.wait_until_ready()

    def crash(self) -> None:
        """Kills the daemon, and waits until systemd has started another."""
        pid = self.pid
        os.kill(pid, signal.SIGKILL)
        self.wait_for_restart(pid)

    def stop(self, signal_number: int = signal.SIGTERM) -> None:
        """Checks that it exits cleanly."""
        self._stopped = True
        systemctl("stop")
        assert unit_property("Result") == "success", f"the unit ended badly:\n{self.log}"

    def close(self) -> None:
        """The namespace stays, so what the test put there must be taken out."""
        systemctl("stop", check=False)
        systemctl("reset-failed", check=False)
        self.config_file.unlink(missing_ok=True)
        EAL_FILE.unlink(missing_ok=True)
        if DROP_INS.exists():
            shutil.rmtree(DROP_INS)
            self.run("systemctl", "daemon-reload")
        for name in self.interfaces:
            self.run("ip", "link", "delete", name, check=False)
        super().close()
