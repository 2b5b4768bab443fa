# SPDX-License-Identifier: BSD-3-Clause

"""Every command of the release still runs, and answers with the same fields of the same types.

One tour of the commands is made twice: through a mesh of the release's daemons, and through one
of today's. The commands come from the release's `help`, and the fields from its answers.
"""

import json
import re
import time
from contextlib import ExitStack, contextmanager, suppress
from itertools import cycle, product

import pytest
from shapes import Shapes
from test_security import write_keys
from test_unicast import PROTOCOL, host_behind

from testnet import ODMRPCTL, CommandError, Network, until

GROUP = "239.1.2.3"
OTHER_GROUP = "239.9.9.9"
MOBILITY = {"prediction": True, "latitude": 10.0, "longitude": 20.0, "max_refresh_ms": 400,
            "signal_window_ms": 2000}

# What to type for each placeholder. The tour adds those that depend on its network.
WORDS = {
    "PORT|all": ["all", "radio0"], "HOST-PORT": ["lan0"], "GROUP": [GROUP],
    "SOURCES": ["10.77.0.0/16"], "GROUPS": ["239.0.0.0/8"], "KEY": ["protocol.hop_limit"],
    "VALUE": ["16"], "LEVEL": ["error", "warning", "notice", "debug", "info"],
    "PATTERN": ["lib.*"], "WORD": ["show"], "COUNT": ["2"], "MS": ["100"], "ROWS": ["5"],
    "BYTES": ["128"], "MEGABYTES": ["1"], "LATITUDE": ["-33.5"], "LONGITUDE": ["70.5"],
    "SPEED": ["1.5"], "COURSE": ["90"], "DBM": ["-60.5"],
}

# These would end the traffic that the others need, so they come last, in this order.
LAST = ["port stop PORT|all", "port start PORT|all", "stop", "start", "terminate"]

# What these answer depends on the router and the moment. They change nothing, so may be repeated.
LOOKING = ("show", "explain", "trace", "top")

# The client has a part in these, so they have tests of their own.
APART = ("load", "quit", "capture")

# This mesh leaves most keys unset, and test_release_files.py compares them. Once a fix is cleared,
# only the configured position is left, which does not expire.
NEVER_FILLED = ("show config", "clear position > expires_ms")


def spellings(syntax, words):
    """The command with all its options, and with none but the count that makes it end."""
    fewest = re.sub(r" \[(?!count ).*?\]", "", syntax)
    for form in dict.fromkeys([fewest, syntax]):
        choices = [words.get(word, [word]) for word in re.sub(r"[][]", "", form).split()]
        yield from map(" ".join, product(*choices))


class Tour:
    """Gathers the shapes of answers. `old` is those of the release, on the second tour.

    The mesh is laid out so that every table has rows on some router for as long as traffic flows.
    A link is = if it works both ways, and otherwise points to the router that hears.

        first = left = last = sink      two ways, so `last` has a second parent
        first = right = last            `left` and `right` share a LAN, so one of them stands by
        left > looped > last            a loop round one-way links
        aside > stranded < first        replies that fail, a blacklist, and a repair by `first`
        aside > waiting                 a reply that stays pending

    Those last three routers want a group that nobody else does. Otherwise they would overhear
    their parents forward it, and take that for an acknowledgement.
    """

    def __init__(self, net, odmrpd, odmrpctl, old=None):
        self.net, self.old, self.shapes = net, old, Shapes()
        self.routers = net.routers("first", "left", "right", "last", "looped", "stranded",
                                   "aside", "waiting")
        for router in self.routers:
            router.odmrpd, router.odmrpctl = odmrpd, odmrpctl
            write_keys(router, "old")
        self.last, self.aside = net.nodes["last"], net.nodes["aside"]
        self._connect()
        self._start()

    def _connect(self):
        first, left, right, last, looped, stranded, aside, waiting = self.routers
        net = self.net
        radio = net.radio((first, left), (first, right), (left, last), (right, last))
        for router in looped, stranded, aside, waiting:
            radio.attach(router)
        radio.link((left, looped), (looped, last), (first, stranded), (aside, stranded),
                   (aside, waiting), one_way=True)
        self.source, self.far = host_behind(net, "source", first), host_behind(net, "far", last)
        self.sink, self.talker = net.host("sink", last), net.host("talker", aside)
        net.lan(left, right)
        for router, host in (looped, self.source), (stranded, self.talker), (waiting, self.talker):
            net.host(f"{router}-host", router, join=[f"{host['eth0'].ipv4},{OTHER_GROUP}"])
        last.add_port("tagged", role="host", interface="lan0", vlan=7, addresses=["10.7.0.1/24"])
        self.words = WORDS | {
            "SOURCE": [self.source["eth0"].ipv4], "DESTINATION": [self.far["eth0"].ipv4],
            "NEIGHBOR": [left["radio0"].mac, left["radio0"].ipv4]}

    def _start(self):
        *_, stranded, _, waiting = self.routers
        for router in self.routers:
            router.ip("route del 0.0.0.0/0", "route del ::/0")
            router.configure(protocol=PROTOCOL | {"hold_time_ms": 0, "group_mesh": True},
                             mobility=MOBILITY, membership={"announce_interval_ms": 200})
        # A router shows a repair for one of its own refresh intervals, and a pending reply for its
        # own timeouts. Long ones keep those rows there even if the machine stalls.
        for router in stranded, waiting:
            router.configure(protocol={"refresh_interval_ms": 15000, "blacklist_timeout_ms": 60000},
                             mobility={"prediction": False, "max_refresh_ms": 15000})
        stranded.configure(protocol={"asym": False, "ack_timeout_ms": 30, "retransmissions": 1})
        waiting.configure(protocol={"ack_timeout_ms": 3000})
        self.net.start()
        # So that `reload` has a key to name that needs a restart.
        self.last.configure(workers=2)

    @contextmanager
    def traffic(self):
        with ExitStack() as stack:
            self.sink.receiver("232.1.1.1", sources=self.words["SOURCE"])
            receiver = self.sink.receiver(GROUP)
            stack.enter_context(self.source.sender(GROUP).streaming(rate=50))
            for host in self.source, self.talker:
                stack.enter_context(host.sender(OTHER_GROUP).streaming(rate=10))
            receiver.wait_for()
            stack.callback(self.source.spawn("ping", "-i0.2", "-w300", self.far["eth0"].ipv4).close)
            yield

    def run(self, syntaxes):
        looking = [each for each in syntaxes if each.startswith(LOOKING)]
        changing = [each for each in syntaxes
                    if not each.startswith(LOOKING + APART) and each not in LAST]
        with self.traffic():
            for syntax in looking:
                self.ask(syntax)
                self.fill(syntax)
            for syntax in changing + LAST:
                self.ask(syntax)
        assert self.last.daemon.wait() == 0
        return self.shapes

    def ask(self, syntax):
        for command in spellings(syntax, self.words):
            self.shapes.add(self.last.ctl(command), syntax)
        if syntax.startswith("show"):
            assert self.last.ctl_text(command).strip(), f"{command} has no text"

    def fill(self, syntax):
        """Asks the routers in turn until each field has been seen with a value."""
        command = next(spellings(syntax, self.words))
        routers = cycle([self.last] if command.startswith("trace") else reversed(self.routers))

        def filled():
            if self.lacking(syntax):
                self.prompt(command, router := next(routers))
                self.shapes.add(router.ctl(command), syntax)
            return not self.lacking(syntax)

        with suppress(TimeoutError):
            until(filled)
        assert not self.lacking(syntax), "\n".join(self.lacking(syntax))

    def prompt(self, command, router):
        """Provides for the tables that traffic alone does not fill."""
        if command == "show position":
            router.ctl("position 10 20 valid 600000")
        elif command == "show predictions":
            # 233 m from the others, whose radios reach 250 m, and on its way out.
            self.last.ctl("position 10.0021 20 speed 1 course 0")
        elif command == "show signals":
            fading = -50 - time.monotonic() % 1000 / 50
            self.aside.ctl(f"signal 02:00:00:00:00:01 {fading:.4f}")
        elif command == "show clusters":
            router.ctl("set protocol.clustering true")

    def lacking(self, syntax=None):
        if self.old is not None:
            return self.shapes.departures_from(self.old, syntax)
        return [each for each in self.shapes.unfilled(syntax) if not each.startswith(NEVER_FILLED)]


def test_every_command_answers_the_old_client_with_the_same_fields(net, release):
    old_odmrpctl = release.programs / "odmrpctl"
    with Network() as old_net:
        old = Tour(old_net, release.programs / "odmrpd", old_odmrpctl)
        syntaxes = [row["command"] for row in old.last.ctl("help")]
        old.run(syntaxes)
    assert not old.lacking(), "\n".join(old.lacking())

    new = Tour(net, None, old_odmrpctl, old.shapes)
    new.run(syntaxes)
    assert not new.lacking(), "\n".join(new.lacking())


@pytest.fixture(params=["new", "old"])
def router(request, net, release):
    """Today's daemon, with today's client or the release's."""
    router = net.router("a")
    net.host("host", router)
    router.odmrpctl = release.programs / "odmrpctl" if request.param == "old" else ODMRPCTL
    router.start()
    return router


def client(router, *words, input=""):
    return router.run(router.odmrpctl, "-s", router.control_socket, *words, input=input,
                      check=False)


def test_either_client_captures(net, release, router):
    old = net.router("old")
    net.host("other", old)
    old.use(release.programs)
    old.start()
    syntax, = [row["command"] for row in old.ctl("help capture")]
    words = WORDS | {"PORT|all": ["lan0"], "FILE": ["my.pcapng"]}

    def summaries(router, host):
        shapes, file = Shapes(), router.folder / "my.pcapng"
        with host.sender(GROUP).streaming():
            for command in spellings(syntax, words):
                shapes.add(router.ctl(command), syntax)
                assert file.read_bytes().startswith(b"\x0a\x0d\x0d\x0a")
                file.unlink()
        return shapes

    expected = summaries(old, net.nodes["other"])
    assert not summaries(router, net.nodes["host"]).departures_from(expected)


def test_both_clients_print_the_same_json(net, release):
    """So what the tour shows through the old client holds for the new one too."""
    router = net.router("a")
    net.host("host", router, join=[GROUP])
    router.start()
    commands = ["set protocol.hop_limit 7", "help", "show config", "show port info all",
                "show members", "show sessions", "show position"]

    new = list(map(router.ctl, commands))
    router.odmrpctl = release.programs / "odmrpctl"
    assert new == list(map(router.ctl, commands))


def test_either_client_has_a_shell_and_hints_and_tells_of_errors(router):
    shell = client(router, "-j", input="show port info lan0\nquit\nterminate\n")
    assert shell.returncode == 0 and json.loads(shell.stdout)[0]["port"] == "lan0"
    assert "sessions" in router.ctl_text("show ?")
    assert client(router, "show", "nonsense").returncode == 1
    assert client(router, "--nonsense").returncode == 2
    with pytest.raises(CommandError, match="lan9"):
        router.ctl("show port info lan9")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_either_client_runs_stored_commands(router, encoding):
    files = {"outer.txt": f'# Caf\u00e9\n\nJOIN "lan0" {GROUP}  # why\nload inner.txt',
             "inner.txt": "join 0 ff15::123 source fd77::9\nset protocol.hop_limit 7\n"}
    for name, text in files.items():
        (router.folder / name).write_text(text, encoding=encoding, newline="\r\n")

    result = client(router, "-f", "outer.txt")
    assert result.returncode == 0, result.stderr
    assert router.has_member(GROUP) and router.has_member("ff15::123")
    assert router.ctl("show config")["protocol"]["hop_limit"] == 7
