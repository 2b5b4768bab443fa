# SPDX-License-Identifier: BSD-3-Clause
"""What `meson install` or the Debian package puts on a machine."""

import os
import re
import socket
import subprocess

import pytest

from testnet import ODMRPD, PATIENT, router as router_module


def run(*argv, **options):
    return subprocess.run(argv, check=True, capture_output=True, text=True, **options).stdout


def find(root, name):
    return next(path for path in root.rglob(name)
                if path.is_file() and "completion" not in str(path.relative_to(root)))


@pytest.fixture(scope="module", params=["meson", "package"])
def root(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("root")
    if request.param == "meson":
        run("meson", "install", "-C", ODMRPD.parents[1], "--no-rebuild", "--destdir", folder)
    elif "ODMRP_PACKAGE" in os.environ:
        run("dpkg-deb", "--extract", os.environ["ODMRP_PACKAGE"], folder)
    else:
        pytest.skip("ODMRP_PACKAGE does not name a package from scripts/packaging/build-deb")
    return folder


@pytest.fixture
def installed(root, monkeypatch):
    """Routers run the installed programs."""
    monkeypatch.setattr(router_module, "ODMRPD", find(root, "odmrpd"))
    monkeypatch.setattr(router_module, "ODMRPCTL", find(root, "odmrpctl"))


def test_it_forwards_with_only_the_units_capabilities(root, installed, net, monkeypatch, tmp_path):
    allowed = re.search(r"CapabilityBoundingSet=(.*)", find(root, "odmrpd.service").read_text())
    bounding = ",".join(["-all", *allowed[1].lower().replace("cap_", "+").split()])
    confined = tmp_path / "odmrpd"
    confined.write_text(f'#!/bin/sh\nexec setpriv --no-new-privs --bounding-set={bounding} '
                        f'"{router_module.ODMRPD}" "$@"\n')
    confined.chmod(0o755)
    monkeypatch.setattr(router_module, "ODMRPD", confined)

    a, b = net.routers("a", "b")
    net.radio((a, b))
    source = net.host("source", a)
    b.add_port("local", role="host", tap="odmrp0", addresses=["10.77.200.1/32"])
    net.start(protocol=PATIENT)
    receiver = b.receiver("239.1.2.3", interface="odmrp0")
    b.wait_for_member("239.1.2.3")
    receiver.expect(source.sender("239.1.2.3").send(20))


def test_systemd_is_told_of_start_reload_and_stop(net, monkeypatch):
    router = net.router("a")
    net.host("host", router)
    manager = router.open_socket(socket.AF_UNIX)
    manager.bind(str(router.folder / "notify"))
    manager.settimeout(30)
    monkeypatch.setenv("NOTIFY_SOCKET", manager.getsockname())
    net.start()
    router.ctl("reload")
    router.stop()
    told = [manager.recv(100) for _ in range(4)]
    assert told == [b"READY=1", b"RELOADING=1", b"READY=1", b"STOPPING=1"]


def test_the_units_link_leads_to_the_socket_and_replaces_only_a_link(net, monkeypatch):
    router = net.router("a")
    net.host("host", router)
    link = router.folder / "link"
    link.symlink_to("stale")
    monkeypatch.setenv("ODMRPD_SOCKET_LINK", str(link))
    net.start()
    assert link.samefile(router.control_socket)
    router.stop()

    link.unlink()
    link.write_text("mine")
    second = router.run("env", f"ODMRPD_SOCKET_LINK={link}", ODMRPD, "-c", router.config_file,
                        check=False)
    assert second.returncode == 1 and "File exists" in second.stderr
    assert link.read_text() == "mine"


@pytest.mark.parametrize("program, page", [("odmrpd", "odmrpd.8"), ("odmrpctl", "odmrpctl.1")])
def test_help_the_man_page_and_completion_name_the_same_options(root, program, page):
    def options(text):
        return set(re.findall(r"--[a-z]+", text))

    helped = options(run(find(root, program), "--help"))
    manual = run("gzip", "-cdf", find(root, page + "*")).replace("\\-", "-")
    completion = next(root.rglob(f"completions/{program}")).read_text()
    assert "--version" in helped
    assert options(manual) == helped == options(completion)


def test_both_programs_give_the_projects_version(root):
    version = re.search(r" version: '(.*)'", (router_module.TOP / "meson.build").read_text())[1]
    for program in "odmrpd", "odmrpctl":
        assert run(find(root, program), "--version").split()[:2] == [program, version]


def test_the_shell_completes_commands_and_runs_no_name(root, net):
    router = net.router("a")
    net.host("host", router)
    net.host("other", router)
    router.ports["lan1"]["name"] = "$(touch ran)"
    net.start()

    def complete(*words):
        script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
                  '_odmrpctl "$1"; echo "${COMPREPLY[@]}"')
        line = find(root, "odmrpctl"), "-s", router.control_socket, *words
        completion = next(root.rglob("completions/odmrpctl"))
        return router.run("bash", "-c", script, "bash", completion, *line).stdout.split()

    assert complete("show", "sess") == ["sessions"]
    assert complete("show", "port", "stats", "") == ["lan0", "all"]
    assert complete("join", "lan0", "ff15", "::", "1", "s") == ["source"]
    assert complete("--j") == ["--json"]
    assert not (router.folder / "ran").exists()
