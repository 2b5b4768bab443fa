# SPDX-License-Identifier: BSD-3-Clause

"""What users have stored or scripted for the release still works: keys, files and options."""

import os
import re

import pytest
from test_config import LOOPBACK, create_interfaces

from testnet import ODMRPCTL, ODMRPD, TOP

# A row of the release's manual: a key, its default and its range.
KEY_ROW = re.compile(r"^\| `([\w.]+)` \| .+? \| (.+?) \| .+ \|$", re.M)

# Values for the keys whose range does not spell one out.
SAMPLES = {
    "control_socket": '"/run/a.sock"', "metrics_address": '"::1"', "ports.name": '"caf\u00e9 1"',
    "ports.interface": '"lo"', "ports.device": '"net_null0"', "ports.tap": '"odmrp0"',
    "ports.allow_groups": '["239.0.0.0/8", "ff05::/16"]', "ports.deny_groups": '"239.1.1.1"',
    "ports.addresses": '["10.1.0.1/24", "fd00::1/64"]', "ports.sources": '["10.2.0.0/16"]',
    "ports.join": '["239.1.1.1", "10.2.0.1,232.1.1.1"]', "protocol.flood": '["239.255.0.0/16"]',
    "protocol.unicast": '["10.0.0.0/8"]', "mobility.gpsd_address": '"::1"',
    "security.key_file": '"keys"', "security.socket_group": '"root"', "security.user": '"nobody"',
}

KEY_FILES = {
    "shortest": f"a {'0f' * 16}",
    "longest": f"{'~' * 16} {'AB' * 64}\n",
    "most": "".join(f"key{number} {number:064x}\n" for number in range(1, 17)),
    "commented": f"# Caf\u00e9\r\n\r\n\t2026a \t{'1e' * 32}  # signs\r\n2025b {'2d' * 32}#\r\n",
}


@pytest.fixture
def node(net):
    node = net.router("a")
    write_key_file(node, KEY_FILES["shortest"])
    return node


def write_key_file(node, text):
    (node.folder / "keys").write_bytes(text.encode())
    (node.folder / "keys").chmod(0o600)


def refusal(node, odmrpd, text, encoding="utf-8"):
    """Why `--check` refuses this file, or None."""
    (node.folder / "my.conf").write_text(text, encoding=encoding)
    result = node.run(odmrpd, "-c", "my.conf", "--check", check=False)
    return f"{result.stderr} in:\n{text}" if result.returncode != 0 else None


def assert_both_accept(node, release, text, **how):
    assert not refusal(node, release.programs / "odmrpd", text, **how), "the test is wrong"
    assert not (why := refusal(node, ODMRPD, text, **how)), why


def flattened(value, path=""):
    """A configuration by key, such as {".protocol.hop_limit": "32"}."""
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = {port["name"]: port for port in value}
    if not isinstance(value, dict):
        return {path: repr(value)}
    return {key: each for name in value
            for key, each in flattened(value[name], f"{path}.{name}").items()}


def settings_in_force(router):
    router.start()
    settings = flattened(router.ctl("show config"))
    settable = {line.split()[0] for line in router.ctl_text("set ?").splitlines()}
    router.stop()
    return settings, settable


@pytest.mark.parametrize("given", [
    {},
    {"protocol": {"refresh_interval_ms": 600, "flood": ["239.255.0.0/16"],
                  "unicast": ["10.77.0.0/16"]},
     "membership": {"query_interval_ms": 4000}, "limits": {"max_sessions": 20000},
     "security": {"key_file": "keys", "socket_group": "root"}},
], ids=["plain", "derived"])
def test_every_key_has_its_default_and_can_be_set_as_before(net, release, node, given):
    net.radio((node, net.host("neighbor")))
    net.host("host", node)
    if given:
        node.ports["lan0"] |= {"join": ["10.2.0.1,232.1.1.1"], "sources": ["10.2.0.0/16"],
                               "allow_groups": ["232.0.0.0/8"], "deny_groups": ["232.9.0.0/16"]}
    if os.access("/dev/net/tun", os.W_OK):
        node.add_port("local", role="host", tap="odmrp0", addresses=["10.77.200.1/32"])
    node.configure(**given)

    new, new_settable = settings_in_force(node)
    node.use(release.programs)
    old, old_settable = settings_in_force(node)
    assert {key: new.get(key) for key in old} == old
    assert "protocol.hop_limit" in old_settable and not old_settable - new_settable


def values_in(key, allowed):
    """Each choice of a key, or both ends of its range."""
    if key in SAMPLES:
        return [SAMPLES[key]]
    return re.findall(r'"\w+"|true|false|-?\d+', allowed)


def files_with(key, value):
    """Files that differ from the least one in this key; a port's key on either kind of port."""
    section, _, name = key.rpartition(".")
    if section != "ports":
        return [LOOPBACK + (f"{section} = {{ {name} = {value}; }};" if section else
                            f"{name} = {value};")]
    link = {} if name in ("device", "tap") else {"interface": '"lo"'}
    ports = [{"name": '"p"', "role": role, "addresses": '["10.1.0.1/24"]', **link, name: value}
             for role in ('"host"', '"mesh"')]
    return ["ports = ( { " + "".join(f"{k} = {v}; " for k, v in port.items()) + "} );"
            for port in ports]


def test_every_key_takes_the_ends_of_its_range(release, node):
    """An end may contradict another key's default. Then the release refuses it too."""
    rows = KEY_ROW.findall((release.tree / "docs/configuration.md").read_text())
    narrowed, accepted = [], set()
    for key, allowed in rows:
        for text in (text for value in values_in(key, allowed) for text in files_with(key, value)):
            if not (why := refusal(node, ODMRPD, text)):
                accepted.add(key)
            elif not refusal(node, release.programs / "odmrpd", text):
                narrowed.append(why)
    assert not narrowed, "\n".join(narrowed)
    assert rows and not {key for key, _ in rows} - accepted


def test_the_examples_are_where_they_were(release):
    examples = [file.relative_to(release.tree) for file in release.tree.glob("docs/examples/*")]
    assert examples and not [name for name in examples if not (TOP / name).is_file()]


def test_the_releases_examples_and_those_in_its_manual_load(release, node):
    texts = [file.read_text() for file in release.tree.glob("docs/examples/*.conf")]
    for page in release.tree.glob("**/*.md"):
        texts += re.findall(r"^```conf\n(.*?)^```", page.read_text(), re.M | re.S)
    assert len(texts) > 2
    create_interfaces(node, "\n".join(texts))
    for text in texts:
        has_ports = re.search(r"^ports = \(", text, re.M)
        assert_both_accept(node, release, text if has_ports else LOOPBACK + text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_every_way_to_write_a_configuration_loads(release, node, encoding):
    (node.folder / "ports.conf").write_text(LOOPBACK)
    assert_both_accept(node, release, encoding=encoding, text=(
        '@include "ports.conf"\r\n// Caf\u00e9\r\nPROTOCOL = { refresh_interval_ms = 3e3; /* */\r\n'
        'hop_limit = 0x10; jitter_ms = 10.0; flood = ( "FF05::1", ); wire_format = "RFC5444"; };'))


@pytest.mark.parametrize("kind", KEY_FILES)
def test_key_files_load(release, node, kind):
    write_key_file(node, KEY_FILES[kind])
    assert_both_accept(node, release, LOOPBACK + 'security = { key_file = "keys"; };')


def options_in(text):
    return set(re.findall(r"(?<![\w-])--?[a-zA-Z][\w-]*", text))


@pytest.mark.parametrize("program", [ODMRPD, ODMRPCTL], ids=["odmrpd", "odmrpctl"])
def test_the_programs_take_every_flag(release, node, program):
    usage = node.run(release.programs / program.name, "--help").stdout
    flags = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)( [A-Z]+)?", usage, re.M)
    assert {name for *names, _ in flags for name in names if name} == options_in(usage)
    for *names, argument in flags:
        for name in filter(None, names):
            # Flags are read in order, so an unknown one fails before --version ends the program.
            result = node.run(program, name, *argument.split(), "--version")
            assert program.name in result.stdout.splitlines()[0], name


def choices_in(text):
    """The words that a script's help lists as arguments, such as `unit` or a benchmark's case."""
    listed = re.findall(r"^  ([a-z][\w-]*)  ", text, re.M)
    in_line = re.findall(r"(?:of|SCRIPT) +([\w-]+(?:,\s+[a-z][\w-]+){2,})", text)
    return {*listed, *re.findall(r"[\w-]+", " ".join(in_line))}


def is_script(file):
    """Debian's `rules` is run by dpkg, and not by people."""
    return file.is_file() and os.access(file, os.X_OK) and file.name != "rules"


def test_the_scripts_offer_every_option(release, node):
    def help_of(script):
        return node.run("env", "PYTHONDONTWRITEBYTECODE=1", "COLUMNS=200", script, "--help").stdout

    scripts = list(filter(is_script, release.tree.glob("scripts/**/*")))
    gone = {}
    for script in scripts:
        name = script.relative_to(release.tree)
        old, new = help_of(script), help_of(TOP / name)
        gone[str(name)] = (options_in(old) | choices_in(old)) - set(re.findall(r"[\w-]+", new))
    assert scripts and not {name: words for name, words in gone.items() if words}
