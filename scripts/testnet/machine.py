# SPDX-License-Identifier: BSD-3-Clause

"""The guest's hardware: NICs that a test plugs in through QEMU's monitor, and their drivers."""

import json
import subprocess
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from .process import MONITOR, until

PCI = Path("/sys/bus/pci")
SLOTS = 8  # as scripts/guest/boot makes them

# For each model: QEMU's device, its properties, and the kernel's own driver.
MODELS: dict[str, tuple[str, dict[str, Any], str]] = {
    "virtio": ("virtio-net-pci", {"disable-legacy": "on", "iommu_platform": True}, "virtio-pci"),
    "virtio-legacy": ("virtio-net-pci", {"disable-legacy": "off", "disable-modern": True},
                      "virtio-pci"),
    "e1000": ("e1000", {}, "e1000"),
    "e1000e": ("e1000e", {}, "e1000e"),
    "vmxnet3": ("vmxnet3", {}, "vmxnet3"),
    "rtl8139": ("rtl8139", {}, "8139cp"),  # DPDK has no driver for it
}

_names = count()
_free_slots = list(range(SLOTS))


class Monitor:
    """QEMU's machine protocol, QMP."""

    def __init__(self) -> None:
        self._port = MONITOR.open("r+b", buffering=0)
        self._answers = open(self._port.fileno(), "rb", closefd=False)
        self("qmp_capabilities")

    def __call__(self, command: str, **arguments: Any) -> Any:
        self._port.write(json.dumps({"execute": command, "arguments": arguments}).encode() + b"\n")
        # The greeting and events come in between.
        for answer in map(json.loads, self._answers):
            if "error" in answer:
                raise OSError(f"QEMU refuses {command}: {answer['error']['desc']}")
            if "return" in answer:
                return answer["return"]
        raise OSError("QEMU closed its monitor")


@cache
def monitor() -> Monitor:
    return Monitor()


@cache
def load_module(name: str) -> None:
    subprocess.run(["modprobe", name], check=True)


def reserve_hugepages(pages: int) -> None:
    """Of 2 MB each."""
    Path("/proc/sys/vm/nr_hugepages").write_text(str(pages))


class Nic:
    """A PCI NIC in a slot of its own. `backend` is what QEMU's netdev_add is to put behind it."""

    def __init__(self, model: str, mac: str, backend: dict[str, Any], **properties: Any) -> None:
        self.model = model
        self.address = ""
        self._name = f"nic{next(_names)}"
        self._backend = backend
        self._slot = _free_slots.pop(0)
        self._properties = {"mac": mac, "romfile": "", **MODELS[model][1], **properties}
        self.plug()

    @property
    def folder(self) -> Path:
        return PCI / "devices" / self.address

    def _find(self) -> str | None:
        for bridge in monitor()("query-pci")[0]["devices"]:
            for device in bridge.get("pci_bridge", {}).get("devices", []):
                if device["qdev_id"] == self._name:
                    return f"0000:{device['bus']:02x}:00.0"
        return None

    def plug(self) -> None:
        # Left to udev, the driver would take the NIC before it has a file to unbind it with.
        load_module(MODELS[self.model][2])
        monitor()("netdev_add", id=self._name, **self._backend)
        monitor()("device_add", driver=MODELS[self.model][0], id=self._name, netdev=self._name,
                  bus=f"slot{self._slot}", **self._properties)
        self.address = until(self._find, "QEMU to list the NIC")
        until((self.folder / "iommu_group").exists, "the kernel to find the NIC")

    def unplug(self) -> None:
        """As an administrator or a cloud does it. On vfio it waits for the program to let go."""
        monitor()("device_del", id=self._name)
        until(lambda: not self._find() and not self.folder.exists(), "the NIC to go")
        monitor()("netdev_del", id=self._name)

    def _driver(self) -> str:
        link = self.folder / "driver"
        return link.resolve().name if link.exists() else ""

    def unbind(self) -> None:
        if self._driver():
            (self.folder / "driver/unbind").write_text(self.address)

    def bind(self, driver: str) -> None:
        """As dpdk-devbind.py does it. `driver` is vfio-pci, uio_pci_generic or "kernel"."""
        driver = MODELS[self.model][2] if driver == "kernel" else driver
        load_module(driver)
        (self.folder / "driver_override").write_text(driver)

        # The kernel may still be setting a new NIC up, or giving it to its own driver.
        def bound() -> bool:
            if self._driver() != driver:
                self.unbind()
                (PCI / "drivers_probe").write_text(self.address)
            return self._driver() == driver

        until(bound, f"{driver} to take the {self.model} NIC")

    def interface(self) -> str:
        """The name that the kernel's own driver gave it."""
        load_module("virtio_net")
        return until(lambda: [*self.folder.glob("net/*"), *self.folder.glob("virtio*/net/*")],
                     "the NIC's interface")[0].name

    def set_carrier(self, up: bool) -> None:
        monitor()("set_link", name=self._name, up=up)

    def close(self) -> None:
        if self._find():
            self.unplug()
        _free_slots.append(self._slot)
