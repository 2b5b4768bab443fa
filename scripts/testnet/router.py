# SPDX-License-Identifier: BSD-3-Clause

"""A node that runs odmrpd."""

import json
import os
import re
import signal
import socket
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .node import Interface, Node
from .process import TIMEOUT, Process, until

TOP = Path(__file__).resolve().parents[2]
PROGRAMS = Path(os.environ.get("ODMRP_BIN", TOP / "build/app")).resolve()
ODMRPD = PROGRAMS / "odmrpd"
ODMRPCTL = PROGRAMS / "odmrpctl"

# Protocol settings that keep a session's first packets even if the machine stalls meanwhile.
PATIENT = {"hold_time_ms": 1000}

SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|WARNING: ThreadSanitizer|runtime error:")


class CommandError(Exception):
    """odmrpctl failed; the message is what it printed."""


def _libconfig_value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + _libconfig_settings(value, " ") + "}"
    if not isinstance(value, (list, tuple)):
        return json.dumps(value, ensure_ascii=False)
    if any(isinstance(item, dict) for item in value):
        return "(\n  " + ",\n  ".join(map(_libconfig_value, value)) + "\n)"
    return "[ " + ", ".join(map(_libconfig_value, value)) + " ]"


def _libconfig_settings(settings: dict[str, Any], separator: str = "\n") -> str:
    return "".join(f"{key} = {_libconfig_value(value)};{separator}"
                   for key, value in settings.items() if value is not None)


class Router(Node):
    """`settings` is its file as Python values, less any that are None; `ports` is by name.

    `odmrpd` and `odmrpctl`, if set, are run in place of the programs under test.
    """

    def __init__(self, name: str, number: int, folder: Path) -> None:
        super().__init__(name, number, folder)
        self.config_file = folder / "odmrpd.conf"
        self.control_socket = folder / "odmrpd.sock"
        self.settings: dict[str, Any] = {"control_socket": str(self.control_socket)}
        self.ports: dict[str, dict[str, Any]] = {}
        self.odmrpd: Path | None = None
        self.odmrpctl: Path | None = None
        self._daemon: Process | None = None
        self._stopped = True

    def use(self, programs: Path) -> None:
        """Takes both programs from another folder, such as the release's."""
        self.odmrpd, self.odmrpctl = programs / "odmrpd", programs / "odmrpctl"

    def name_interface(self, kind: str) -> str:
        return f"{kind}{sum(name.startswith(kind) for name in self.interfaces)}"

    def add_interface(self, interface: Interface, port: dict[str, Any]) -> None:
        super().add_interface(interface, port)
        self.add_port(interface.name, **{"interface": interface.name, **port})

    def add_port(self, name: str, **keys: Any) -> None:
        """Such as: router.add_port("local", role="host", tap="odmrp0", addresses=[...])."""
        self.ports[name] = {"name": name, **keys}

    def configure(self, **settings: Any) -> None:
        """Adds settings, merging groups such as protocol={...}, and writes the file."""
        for key, value in settings.items():
            merge = isinstance(value, dict)
            self.settings[key] = {**self.settings.get(key, {}), **value} if merge else value
        self.config_file.write_text(
            _libconfig_settings({"ports": list(self.ports.values()), **self.settings}))

    @property
    def daemon(self) -> Process:
        """The latest run."""
        assert self._daemon, f"{self} was never started"
        return self._daemon

    @property
    def log(self) -> str:
        return self.daemon.output

    @property
    def started(self) -> bool:
        return not self._stopped

    def start(self, *options: str, eal: Sequence[str] = (), wait: bool = True) -> None:
        self.configure()
        self._daemon = self.spawn(self.odmrpd or ODMRPD, *([*eal, "--"] if eal else []),
                                  "-c", self.config_file, *options)
        self._stopped = False
        if wait:
            self.wait_until_ready()

    def wait_until_ready(self) -> None:
        self.daemon.wait_for("odmrpd: ready")

    def stop(self, signal_number: int = signal.SIGTERM) -> None:
        """Checks that it exits cleanly, or has done so."""
        self._end(signal_number, 0)

    def kill(self) -> None:
        self._end(signal.SIGKILL, -signal.SIGKILL)

    def restart(self) -> None:
        self.stop()
        self.start()

    def _end(self, signal_number: int, expected: int) -> None:
        self._stopped = True
        status = self.daemon.stop(signal_number)
        assert status == expected and not SANITIZER_REPORT.search(self.log), \
            f"odmrpd on {self} ended with status {status}:\n{self.log}"

    def ctl_text(self, command: str, *options: str) -> str:
        result = self.run(self.odmrpctl or ODMRPCTL, "-s", self.control_socket, *options,
                          *command.split(), check=False)
        if result.returncode != 0:
            raise CommandError(result.stdout + result.stderr)
        return result.stdout

    def ctl(self, command: str) -> Any:
        """A command's answer, parsed from JSON."""
        return json.loads(self.ctl_text(command, "-j"))

    def show(self, what: str) -> Any:
        """As ctl("show ..."), straight from the socket: cheap enough to poll."""
        with socket.socket(socket.AF_UNIX) as client:
            client.settimeout(TIMEOUT)
            client.connect(str(self.control_socket))
            client.sendall(f"show {what}\n".encode())
            rows: list[Any] = []
            for answer in map(json.loads, client.makefile("rb")):
                if "error" in answer:
                    raise CommandError(answer["error"])
                if not answer["more"]:
                    return rows + answer["result"] if rows else answer["result"]
                rows += answer["result"]
        raise CommandError(f"odmrpd on {self} closed its control socket")

    def session(self, group: str) -> Any:
        """The first session of this group in "show sessions", or None."""
        return next(iter(self.show(f"sessions group {group}")), None)

    def port_info(self, port: str) -> Any:
        return self.show(f"port info {port}")[0]

    def port_counters(self, port: str) -> Any:
        return self.show(f"port xstats {port}")[0]

    def drops(self) -> dict[str, int]:
        """The drop counters that are not zero."""
        return {name: count for name, count in self.show("drops").items() if count}

    def has_member(self, group: str) -> bool:
        return any(member["group"] == group for member in self.show("members"))

    def wait_for_member(self, group: str) -> None:
        until(lambda: self.has_member(group), f"{self} to have a member of {group}")
