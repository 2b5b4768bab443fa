# SPDX-License-Identifier: BSD-3-Clause

"""Namespaces with no name: only this process holds them, so they end when it does."""

import ctypes
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

CLONE_NEWNS = 0x20000
CLONE_NEWUSER = 0x10000000
CLONE_NEWNET = 0x40000000
MS_REC = 0x4000
MS_PRIVATE = 0x40000
OWN_NAMESPACE = "/proc/thread-self/ns/net"

_libc = ctypes.CDLL(None, use_errno=True)


class Unavailable(Exception):
    """This system lacks what a test needs, such as the right to make namespaces."""


def _call(function: str, *arguments: object) -> None:
    if getattr(_libc, function)(*arguments) != 0:
        raise OSError(ctypes.get_errno(), f"{function}: {os.strerror(ctypes.get_errno())}")


def _become_root_of_a_user_namespace() -> None:
    uid, gid = os.geteuid(), os.getegid()
    _call("unshare", CLONE_NEWUSER | CLONE_NEWNET | CLONE_NEWNS)
    Path("/proc/self/setgroups").write_text("deny")
    Path("/proc/self/uid_map").write_text(f"0 {uid} 1")
    Path("/proc/self/gid_map").write_text(f"0 {gid} 1")


def isolate() -> None:
    """Cuts this process off from the machine's network, and gives it an empty /run of its own."""
    try:
        try:
            _call("unshare", CLONE_NEWNET | CLONE_NEWNS)
        except PermissionError:
            _become_root_of_a_user_namespace()
        _call("mount", None, b"/", None, ctypes.c_ulong(MS_REC | MS_PRIVATE), None)
        _call("mount", b"tmpfs", b"/run", b"tmpfs", ctypes.c_ulong(0), None)
    except OSError as error:
        raise Unavailable(f"needs root or user namespaces ({error.strerror})") from error
    # An ordinary user's PATH lacks nft and ethtool.
    os.environ["PATH"] += ":/usr/sbin:/sbin"
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)


@contextmanager
def _returning() -> Iterator[None]:
    with open(OWN_NAMESPACE, "rb") as home:
        try:
            yield
        finally:
            _call("setns", home.fileno(), CLONE_NEWNET)


class Namespace:
    def __init__(self) -> None:
        with _returning():
            _call("unshare", CLONE_NEWNET)
            self._fd = os.open(OWN_NAMESPACE, os.O_RDONLY)
        self.path = f"/proc/{os.getpid()}/fd/{self._fd}"

    @contextmanager
    def entered(self) -> Iterator[None]:
        """Sockets that this thread opens and programs that it starts meanwhile stay inside."""
        with _returning():
            _call("setns", self._fd, CLONE_NEWNET)
            yield

    def close(self) -> None:
        os.close(self._fd)


class MachineNamespace(Namespace):
    """The one in which systemd runs its units. For the guest alone."""

    def __init__(self) -> None:
        self.path = "/proc/1/ns/net"
        self._fd = os.open(self.path, os.O_RDONLY)
