# SPDX-License-Identifier: BSD-3-Clause

"""The package and its unit: reloads, the watchdog, what the unit allows, upgrades and purges."""

import ctypes
import grp
import os
import re
import select
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from gateway import UIO, VFIO, Gateway, stream

from testnet import until
from testnet.machine import load_module
from testnet.process import TIMEOUT
from testnet.unit import DROP_INS, EAL_FILE, systemctl, unit_property

PACKAGE, RELEASED = Path("/work/odmrpd.deb"), Path("/work/released.deb")
USER = {"user": "nobody", "socket_group": "users"}
WATCHDOG_S = 6

libc = ctypes.CDLL(None, use_errno=True)
PTRACE_DETACH, PTRACE_SYSCALL, PTRACE_SEIZE, PTRACE_INTERRUPT = 17, 24, 0x4206, 0x4207
WAIT_FOR_THREADS = 0x40000000
# System calls by number. A worker sleeps in ppoll(), and is at work when it reads its doorbell.
READ, PPOLL = "0", "271"
FAN_CLOEXEC, FAN_CLASS_CONTENT, FAN_MARK_ADD, FAN_OPEN_PERM = 1, 4, 1, 0x10000


class Veths:
    """source --- veth --- router --- veth --- sink"""

    def __init__(self, net, **port):
        self.router = net.unit("router")
        self.source = net.host("source", self.router, **port)
        self.sink = net.host("sink", self.router, **port)

    def exchange(self):
        stream(self.source, self.sink)


@pytest.fixture
def veths(net):
    return Veths(net)


def checked(result):
    assert result >= 0, os.strerror(ctypes.get_errno())
    return result


def thread_of(pid, lcore):
    """DPDK ends the name of a worker's thread with its lcore."""
    return next(int(task.name) for task in Path(f"/proc/{pid}/task").iterdir()
                if "worker" in (name := (task / "comm").read_text().strip())
                and name.endswith(str(lcore)))


@contextmanager
def frozen(thread, call=None):
    """Stops one thread, in that system call if given. Afterwards it goes on, if it still lives."""
    checked(libc.ptrace(PTRACE_SEIZE, thread, None, None))
    try:
        checked(libc.ptrace(PTRACE_INTERRUPT, thread, None, None))
        os.waitpid(thread, WAIT_FOR_THREADS)
        while call and Path(f"/proc/{thread}/syscall").read_text().split()[0] != call:
            checked(libc.ptrace(PTRACE_SYSCALL, thread, None, None))
            os.waitpid(thread, WAIT_FOR_THREADS)
        yield
    finally:
        # systemd learns of the end of a process only once we have collected the thread.
        if libc.ptrace(PTRACE_DETACH, thread, None, None) < 0:
            os.waitpid(thread, WAIT_FOR_THREADS)


@contextmanager
def slow_to_open(path):
    """Whoever opens the file waits until the end. Yields a call that waits for one to try."""
    group = checked(libc.fanotify_init(FAN_CLASS_CONTENT | FAN_CLOEXEC, os.O_RDONLY))
    try:
        checked(libc.fanotify_mark(group, FAN_MARK_ADD, ctypes.c_uint64(FAN_OPEN_PERM), -1,
                                   bytes(path)))
        yield lambda: select.select([group], [], [], TIMEOUT)[0]
    finally:
        os.close(group)


def last_fed():
    return int(unit_property("WatchdogTimestampMonotonic")) / 1e6


def outlast_the_watchdog(limit_s):
    since = last_fed()
    until(lambda: last_fed() > since + 1.2 * limit_s, "the watchdog to be fed on and on")


@pytest.mark.parametrize("settings", [
    pytest.param({}, id="plain"),
    pytest.param({"control_socket": "/run/odmrpd/other.sock", "security": USER},
                 id="other_socket_and_user", marks=pytest.mark.brief)])
def test_a_reload_fails_exactly_when_the_daemon_refuses_the_file(net, veths, settings):
    router = veths.router
    router.control_socket = Path(settings.get("control_socket", router.control_socket))
    net.start(**settings)
    pid = router.pid

    # Only the running daemon can find this mistake, since --check opens no device.
    router.add_port("missing", role="host", device="0000:7f:00.0", addresses=["10.9.0.1/24"])
    assert router.reload().returncode != 0
    assert "there is no such PCI device" in unit_property("StatusText")
    router.wait_for_log("there is no such PCI device")

    router.config_file.write_text("ports = (")
    assert systemctl("reload", check=False).returncode != 0
    assert "reload refused: /etc/odmrpd/odmrpd.conf:1" in systemctl("status").stdout

    del router.ports["missing"]
    router.ports["lan0"]["join"] = ["239.9.9.9"]
    assert router.reload().returncode == 0
    assert router.has_member("239.9.9.9") and unit_property("StatusText") == ""

    # The daemon still listens where it did, whatever the file says now.
    router.settings["control_socket"] = "/run/odmrpd/next.sock"
    assert router.reload().returncode == 0
    assert "a restart is needed for control_socket" in unit_property("StatusText")
    assert router.pid == pid
    if "security" in settings:
        assert router.control_socket.stat().st_gid == grp.getgrnam("users").gr_gid


def test_a_reload_fails_on_a_file_that_only_root_can_read(net, veths):
    net.start(security=USER)
    veths.router.config_file.chmod(0o600)
    assert veths.router.reload().returncode != 0
    assert "Permission denied" in unit_property("StatusText")


def test_a_reload_goes_through_while_an_interface_is_absent(net, veths):
    router = veths.router
    net.start()
    router.ip("link delete lan1")
    until(lambda: router.port_info("lan1")["state"] == "absent", "the port to be absent")
    assert router.reload().returncode == 0


@pytest.mark.parametrize("lcore, call, blamed", [
    pytest.param(0, None, "the control core", id="control_core"),
    pytest.param(2, PPOLL, "worker 1, on lcore 2,", id="sleeping_worker", marks=pytest.mark.brief),
    pytest.param(1, READ, "worker 0, on lcore 1,", id="busy_worker")])
def test_the_watchdog_replaces_a_daemon_with_a_stuck_thread(net, veths, lcore, call, blamed):
    router = veths.router
    router.override(f"WatchdogSec={WATCHDOG_S}", "RestartSec=0")
    net.start(workers=max(lcore, 1), security=USER)
    pid = router.pid
    with frozen(thread_of(pid, lcore) if lcore else pid, call):
        if call == READ:
            # To change a port, the control core waits for every worker.
            router.ip("link set lan1 down")
        router.wait_for_log("Watchdog timeout")
    router.wait_for_restart(pid)
    stuck = [line for line in router.log.splitlines() if "has been stuck" in line]
    assert stuck == [f"odmrpd: {blamed} has been stuck for {WATCHDOG_S // 2} s"]


def test_the_watchdog_bears_sleep_a_long_turn_and_a_slow_reload(net, veths):
    router = veths.router
    router.override(f"WatchdogSec={2 * WATCHDOG_S}")
    net.start(workers=2)
    pid = router.pid

    with frozen(pid):
        router.wait_for_log("the control core has been stuck")
    router.wait_for_log("run again")

    # A reload waits for its file here as it would for the probe of a slow NIC.
    with slow_to_open(router.config_file) as wait_for_opener:
        reloading = subprocess.Popen(["systemctl", "reload", "odmrpd"])
        assert wait_for_opener()
        outlast_the_watchdog(2 * WATCHDOG_S)
    assert reloading.wait(TIMEOUT) == 0
    assert router.pid == pid and router.log.count("has been stuck") == 1
    veths.exchange()


@pytest.mark.brief
def test_the_daemon_can_write_only_where_the_manual_says(net, veths):
    net.start()
    assert unit_property("WatchdogUSec") == "30s"
    root = Path(f"/proc/{veths.router.pid}/root")
    folders = ["run", "run/systemd", "run/udev", "run/lock", "run/odmrpd", "run/dpdk", "etc",
               "etc/odmrpd", "usr", "var/lib", "tmp", "dev/hugepages"]
    writable = {name for name in folders if not os.statvfs(root / name).f_flag & os.ST_RDONLY}
    assert writable == {"run/odmrpd", "run/dpdk", "tmp", "dev/hugepages"}


def test_a_socket_in_another_folder_needs_the_manuals_drop_in(net, veths):
    router = veths.router
    router.control_socket = Path("/run/mesh/radio.sock")
    router.configure(control_socket=str(router.control_socket))
    assert "Read-only file system" in router.fail_to_start()
    router.override("RuntimeDirectory=mesh")
    net.start()
    assert router.reload().returncode == 0 and router.show("port info all")


def test_eal_options_may_use_hugetlbfs_and_dpdks_own_prefix(net, veths):
    router = veths.router
    router.start(eal=["-l", "0-1", "--no-pci"])
    assert "/dev/hugepages/rtemap_" in Path(f"/proc/{router.pid}/maps").read_text()
    veths.exchange()


def test_a_reload_adds_the_first_nic_though_no_module_was_loaded(net, veths):
    router = veths.router
    router.run("modprobe", "--remove", "--all", "vfio_pci", "vfio_iommu_type1", "vfio",
               "uio_pci_generic", "uio")
    load_module.cache_clear()
    assert not {"vfio", "uio"} & set(Path("/proc/devices").read_text().split())
    net.start()
    assert {"vfio", "uio"} <= set(Path("/proc/devices").read_text().split())
    far = net.host("far")
    net.cable(router, far, "virtio", VFIO)
    assert router.reload().returncode == 0
    stream(far, veths.sink)


def test_another_user_adds_a_nic_only_on_vfio_and_with_its_file(net):
    gateway = Gateway(net, "virtio", VFIO)
    router, other = gateway.router, net.host("other")
    net.start(security=USER)
    nic = net.cable(router, other, "virtio", UIO).nic
    assert router.reload().returncode != 0
    assert "restart odmrpd" in unit_property("StatusText")

    nic.bind(VFIO)
    router.run("udevadm", "settle")
    assert router.reload().returncode != 0
    assert "have udev give that to the user" in unit_property("StatusText")
    shutil.chown(Path("/dev/vfio", (nic.folder / "iommu_group").resolve().name), USER["user"])
    assert router.reload().returncode == 0
    stream(other, gateway.near)


@pytest.mark.parametrize("binding, granted", [(UIO, True), (VFIO, False)])
def test_another_user_keeps_the_io_ports_only_for_a_nic_that_may_need_them(net, binding, granted):
    gateway = Gateway(net, "virtio-legacy" if granted else "virtio", binding)
    tracing = Path("/sys/kernel/tracing")
    (tracing / "trace").write_text("")
    (tracing / "events/syscalls/sys_exit_iopl/enable").write_text("1")
    net.start(security=USER)
    (tracing / "events/syscalls/sys_exit_iopl/enable").write_text("0")
    results = re.findall(r"sys_iopl -> (\w+)", (tracing / "trace").read_text())
    assert {result == "0x0" for result in results} == {granted}
    gateway.exchange()


def test_af_xdp_needs_only_what_the_package_asks_for(net):
    veths = Veths(net, driver="af_xdp")
    net.start()
    assert veths.router.port_info("lan0")["driver"] == "af_xdp"
    veths.exchange()


def test_a_missing_af_xdp_driver_is_named(net):
    router = Veths(net, driver="af_xdp").router
    files = list(Path("/usr/lib").glob("*/dpdk/pmds-*/librte_net_af_xdp.so*"))
    assert files
    # Each is moved up, out of the folder from which DPDK loads drivers.
    hidden = [file.rename(file.parents[1] / file.name) for file in files]
    try:
        assert "DPDK has no net_af_xdp driver" in router.fail_to_start()
    finally:
        for file, original in zip(hidden, files):
            file.rename(original)


def dpkg(*arguments):
    return subprocess.run(["dpkg", *arguments], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def files_named_odmrp():
    """Those on the disk and in /run, less udev's record of the guest's monitor port."""
    found = subprocess.run(["find", "/etc", "/run", "/usr/bin", "/usr/sbin", "/usr/share",
                            "/usr/lib/systemd", "/var/lib", "-path", "*odmrp*",
                            "-not", "-path", "/run/udev/*"],
                           check=True, text=True, stdout=subprocess.PIPE)
    return set(found.stdout.split())


@pytest.fixture
def reinstall(guest):
    """Leaves the package under test installed. Name it before `net`, so that it ends later."""
    yield
    dpkg("--install", PACKAGE)


@pytest.fixture
def released_package(reinstall):
    """scripts/guest/test looks for this fixture's name, and builds the package only for it."""
    if not RELEASED.exists():
        pytest.skip("the released package cannot be built without git history")
    dpkg("--purge", "odmrpd")
    dpkg("--install", RELEASED)


def test_an_install_enables_the_unit_which_waits_for_its_file(reinstall, net, veths):
    dpkg("--purge", "odmrpd")
    assert files_named_odmrp() == set()
    dpkg("--install", PACKAGE)
    assert unit_property("UnitFileState") == "enabled"
    assert (unit_property("ActiveState"), unit_property("ConditionResult")) == ("inactive", "no")
    net.start()
    veths.exchange()


@pytest.mark.parametrize("socket", ["/run/odmrpd/odmrpd.sock", "/run/mesh.sock"])
def test_an_upgrade_replaces_the_running_daemon(released_package, net, veths, socket):
    router = veths.router
    router.control_socket = Path(socket)
    net.start(control_socket=socket, security=USER)
    veths.exchange()
    pid, config = router.pid, router.config_file.read_text()

    said = dpkg("--install", PACKAGE)
    router.wait_for_restart(pid)
    assert Path(f"/proc/{router.pid}/exe").samefile("/usr/sbin/odmrpd")
    assert router.config_file.read_text() == config
    veths.exchange()
    assert router.reload().returncode == 0 and unit_property("WatchdogUSec") == "30s"
    needs_run = socket == "/run/mesh.sock"
    assert DROP_INS.exists() == ("needs /run to stay writable" in said) == needs_run

    router.stop()
    dpkg("--purge", "odmrpd")
    assert not DROP_INS.exists()


def test_a_purge_stops_the_daemon_and_leaves_only_the_users_files(reinstall, net, veths):
    router = veths.router
    router.override("Nice=1")
    net.start()
    EAL_FILE.write_text("# none\n")
    own = {path: path.read_text()
           for path in (router.config_file, EAL_FILE, DROP_INS / "override.conf")}
    pid = router.pid

    dpkg("--purge", "odmrpd")
    assert not Path(f"/proc/{pid}").exists()
    assert {path: path.read_text() for path in own} == own
    assert files_named_odmrp() == {*map(str, own), "/etc/odmrpd", str(DROP_INS)}
    # Installed again, it takes the user's files up.
    dpkg("--install", PACKAGE)
    router.wait_until_ready()
    veths.exchange()
