# SPDX-License-Identifier: BSD-3-Clause

"""odmrpctl and -i as a user meets them, and the control socket beneath."""

import json
import os
import socket
import stat
import subprocess
import termios
from contextlib import ExitStack, contextmanager, suppress

import pytest
from testnet import ODMRPCTL, ODMRPD, CommandError, until
from testnet.process import TIMEOUT, command_line, environment

UP, CTRL_C, CTRL_D = "\x1b[A", "\x03", "\x04"
CLEAR_RIGHT = "\x1b[0K"


class Terminal:
    def __init__(self, keyboard, process):
        self.keyboard, self.process, self.unread = keyboard, process, ""

    def type(self, keys):
        os.write(self.keyboard, keys.encode())

    def expect(self, text):
        """Returns what came before it."""
        def shown():
            with suppress(BlockingIOError):
                self.unread += os.read(self.keyboard, 65536).decode().replace(CLEAR_RIGHT, "")
            return text in self.unread

        try:
            until(shown)
        except TimeoutError:
            pytest.fail(f"{text!r} is not in {self.unread!r}")
        before, self.unread = self.unread.split(text, 1)
        return before


@contextmanager
def terminal(node, *argv):
    """Checks that the program ends well, and leaves the terminal as it was."""
    keyboard, tty = os.openpty()
    os.set_blocking(keyboard, False)
    modes = termios.tcgetattr(tty)
    with node.namespace.entered():
        process = subprocess.Popen(command_line(argv), stdin=tty, stdout=tty, stderr=tty,
                                   env=environment(node.folder), start_new_session=True)
    try:
        yield Terminal(keyboard, process)
        assert process.wait(TIMEOUT) == 0
        assert termios.tcgetattr(tty) == modes
    finally:
        process.kill()
        process.wait()
        os.close(keyboard)
        os.close(tty)


@pytest.fixture
def router(net):
    router = net.router("a")
    net.host("host", router)
    router.configure()
    return router


def odmrpctl(router, *words, **options):
    return router.run(ODMRPCTL, "-s", router.control_socket, *words, check=False, **options)


def connect(router):
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(TIMEOUT)
    client.connect(str(router.control_socket))
    return client


def try_the_editor(shell, prompt):
    shell.expect(prompt)
    shell.type("sh\tpor\ti\tl\t\n")
    shell.expect("show port info lan0 ")
    shell.expect("mtu:")
    shell.expect(prompt)
    shell.type(UP + "\n")
    shell.expect("mtu:")
    shell.expect(prompt)
    shell.type("show port ?")
    assert "xstats" in shell.expect(prompt + "show port ")
    shell.type("bogus\n")
    shell.expect('"bogus" cannot follow "port"')
    shell.type("top interval 100\n")
    shell.expect("RX_PPS")
    shell.expect("RX_PPS")
    shell.type(CTRL_C + "help quit\n")
    shell.expect("Leave the shell")
    shell.expect(prompt)


def test_odmrpctl_shell_leaves_the_daemon_running(router):
    router.start()
    with terminal(router, ODMRPCTL, "-s", router.control_socket) as shell:
        try_the_editor(shell, "odmrpctl> ")
        shell.type("quit\n")
    with terminal(router, ODMRPCTL, "-s", router.control_socket) as shell:
        shell.expect("odmrpctl> ")
        assert router.ctl("terminate") == {"terminating": True}
    assert router.daemon.wait() == 0


def test_interactive_daemon_has_the_same_shell(router):
    with terminal(router, ODMRPD, "-c", router.config_file, "-i") as shell:
        try_the_editor(shell, "odmrpd> ")
        assert router.ctl("show sessions") == []
        shell.type("quit\n")
    assert not router.control_socket.exists()


@pytest.mark.parametrize("end", [lambda shell: shell.type(CTRL_D),
                                 lambda shell: shell.process.terminate()], ids=["eof", "signal"])
def test_interactive_daemon_restores_the_terminal(router, end):
    with terminal(router, ODMRPD, "-c", router.config_file, "-i") as shell:
        shell.expect("odmrpd> ")
        end(shell)


@pytest.mark.parametrize("commands, status", [
    ("show lans\n", 0), ("show nothing\nshow lans\n", 1), ("terminate\nshow lans\n", 0)])
def test_interactive_daemon_fails_with_a_command_of_its_input(router, commands, status):
    result = router.run(ODMRPD, "-c", router.config_file, "-i", input=commands, check=False)
    assert result.returncode == status, result.stderr


def test_files_of_commands(router):
    router.start()
    file = router.folder / "commands"
    text = "# café\r\n\r\nJOIN lan0 FF05::1\r\n\tleave lan0 ff05::1"
    clean = odmrpctl(router, "-j", input=text)
    assert [json.loads(line)["joined"] for line in clean.stdout.splitlines()] == [True, False]
    for encoding in "utf-8", "utf-8-sig", "utf-16", "latin-1":
        file.write_bytes(text.encode(encoding))
        result = odmrpctl(router, "-j", "-f", file)
        assert (result.returncode, result.stdout) == (0, clean.stdout)

    file.write_text("show lans\nshow nothing\njoin lan0 239.1.1.1\n")
    result = odmrpctl(router, "load", file)
    assert result.returncode == 1 and f'{file}:2: "nothing" cannot follow' in result.stderr
    assert router.ctl("show members") == []
    file.write_text(f"load {file}\n")
    assert "8 deep" in odmrpctl(router, "-f", file).stderr


def test_options_and_failures(router):
    assert odmrpctl(router, "--help").stdout.startswith("Usage: odmrpctl")
    assert odmrpctl(router, "--version").stdout.split()[1] in router.run(ODMRPD, "--version").stdout
    assert odmrpctl(router, "--bogus").returncode == 2
    with pytest.raises(CommandError, match="cannot reach odmrpd at .*odmrpd.sock"):
        router.ctl("show sessions")
    router.start()
    for words, cause in ((["quit"], "terminate"), (["help", "x" * 2000], "longer than"),
                         (["help", "x\nterminate"], "control character")):
        result = odmrpctl(router, *words)
        assert (result.returncode, result.stdout) == (1, "") and cause in result.stderr


def test_names_stay_text(router):
    name = 'café "%s" \\ #1'
    router.ports["lan0"]["name"] = name
    router.start()
    result = odmrpctl(router, "-j", "show", "port", "stats", name)
    assert json.loads(result.stdout)[0]["port"] == name
    assert name in router.ctl_text("show port info all")


def test_one_daemon_owns_the_socket(router):
    router.settings["control_socket"] = str(router.folder / "new/folder/socket")
    router.control_socket = router.folder / "new/folder/socket"
    router.start()
    assert stat.S_IMODE(router.control_socket.stat().st_mode) == 0o600
    second = router.run(ODMRPD, "-c", router.config_file, check=False)
    assert second.returncode != 0 and "another daemon" in second.stdout + second.stderr
    assert router.ctl("show sessions") == []

    router.kill()
    assert router.control_socket.exists()
    router.start()
    router.stop()
    assert list(router.control_socket.parent.iterdir()) == []


def test_stalled_clients_delay_no_one_and_are_limited(router):
    router.start()
    with ExitStack() as clients:
        for _ in range(31):
            clients.enter_context(connect(router)).sendall(b"help counters\n" * 100)
        assert router.ctl("show sessions") == []

        def seated():
            client = clients.enter_context(connect(router))
            with suppress(ConnectionError):
                client.sendall(b"\n")
                return b"result" in client.recv(1000)

        until(seated)
        with pytest.raises(CommandError, match="too many clients"):
            router.ctl("show sessions")
    until(lambda: odmrpctl(router, "show", "lans").returncode == 0)
    assert router.ctl("show counters")["command_clients_refused"] >= 1
