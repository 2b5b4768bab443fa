# SPDX-License-Identifier: BSD-3-Clause

"""Who may use the control socket, and the daemon after it has given up root."""

import grp
import os
import pwd
import shutil
import signal
import stat
from pathlib import Path

import pytest
from test_security import GROUP, write_keys

from testnet import ODMRPCTL, ODMRPD, PATIENT, TOP, router as router_module, until
from testnet.segment import replace_veth

pytestmark = pytest.mark.skipif(
    os.geteuid() != 0 or Path("/proc/self/uid_map").read_text().split()[2] != "4294967295",
    reason="needs several real users, so root outside any user namespace")

NOBODY = pwd.getpwnam("nobody")
NET_ADMIN, NET_RAW, IPC_LOCK, BPF = (1 << bit for bit in (12, 13, 14, 39))


@pytest.fixture
def as_the_unit(net, monkeypatch):
    """Daemons start with only the capabilities that the systemd unit gives them."""
    unit = (TOP / "scripts/packaging/odmrpd.service.in").read_text()
    names = unit.split("CapabilityBoundingSet=")[1].splitlines()[0].lower().split()
    bounds = ",".join(["-all", *(name.replace("cap_", "+") for name in names)])
    spawn = router_module.Router.spawn
    monkeypatch.setattr(router_module.Router, "spawn", lambda node, *argv: spawn(
        node, *(["setpriv", "--no-new-privs", "--bounding-set", bounds] * (argv[0] == ODMRPD)),
        *argv))
    net.folder.chmod(0o755)
    # At exit, the user could neither read LeakSanitizer's suppressions nor trace its threads.
    monkeypatch.setenv("LSAN_OPTIONS", "detect_leaks=0")


def threads(router):
    """Each one's status; the first is the control thread's."""
    tasks = sorted(Path(f"/proc/{router.daemon.pid}/task").iterdir(),
                   key=lambda task: int(task.name) != router.daemon.pid)
    return [{name: value.split() for name, _, value in
             (line.partition(":") for line in (task / "status").read_text().splitlines())}
            for task in tasks]


def share_keys(router, *names):
    path = write_keys(router, *names)
    os.chown(path, 0, NOBODY.pw_gid)
    path.chmod(0o640)


def test_the_socket_is_for_its_owner_and_one_group(net, as_the_unit):
    router = net.router("a")
    net.host("host", router)
    net.start(security={"socket_group": "users"})
    program = shutil.copy(ODMRPCTL, router.folder)

    def ask(*groups):
        return router.run("setpriv", "--reuid", NOBODY.pw_uid, "--regid", NOBODY.pw_gid, *groups,
                          program, "-s", router.control_socket, "show", "config", check=False)

    assert "socket_group" in ask("--groups", grp.getgrnam("users").gr_gid).stdout
    assert "Permission denied" in ask("--clear-groups").stderr


@pytest.mark.parametrize("driver, kept", [("af_packet", 0), ("af_xdp", BPF | IPC_LOCK)])
def test_all_works_after_dropping_to_a_user(net, as_the_unit, driver, kept):
    a, b = net.routers("a", "b")
    near, _ = net.wire(a, b)
    a.ports[near.name]["driver"] = driver
    source, sink = net.host("source", a), net.host("sink", b)
    a.control_socket = a.folder / "run/odmrpd.sock"
    a.configure(control_socket=str(a.control_socket), security={"user": "nobody"})
    share_keys(a, "old")
    write_keys(b, "next")
    net.start(protocol={**PATIENT, "refresh_interval_ms": 300})

    control, *others = threads(a)
    for status in control, *others:
        assert status["Uid"] == [str(NOBODY.pw_uid)] * 4
        assert status["Gid"] == [str(NOBODY.pw_gid)] * 4 and "0" not in status["Groups"]
        expected = NET_ADMIN | NET_RAW | kept if status is control else 0
        assert int(status["CapPrm"][0], 16) == int(status["CapEff"][0], 16) == expected
    assert others and "will fail" not in a.log

    share_keys(a, "next")
    if os.stat("/dev/net/tun").st_mode & stat.S_IWOTH:
        a.add_port("local", role="host", tap="odmrp0", addresses=["10.99.0.1/24"])
        a.configure()
    a.daemon.popen.send_signal(signal.SIGHUP)
    a.daemon.wait_for("reloaded")
    receiver, sender = sink.receiver(GROUP), source.sender(GROUP)
    with sender.streaming():
        receiver.wait_for()
        a.ip(f"link del {near.name}")
        until(lambda: a.port_info(near.name)["state"] != "up", "the link to go")
        replace_veth(near)
        receiver.wait_for(sender.sent)
    a.stop()
    assert not list(a.control_socket.parent.iterdir())
    a.start()


def test_a_key_file_that_the_user_cannot_reload_is_named_at_the_start(net, as_the_unit):
    router = net.router("a")
    net.host("host", router)
    path = write_keys(router, "old")
    net.start(security={"user": "nobody"})
    assert f"a reload as user nobody will fail: {path}: Permission denied" in router.log
