# SPDX-License-Identifier: BSD-3-Clause

"""The guide and the reference name only counters, keys and commands that exist."""

import re

import pytest

from testnet import TOP

GUIDE = sorted(TOP.glob("docs/guide/*.md"))
PAGES = [TOP / "README.md", *GUIDE, *sorted(TOP.glob("docs/reference/*.md"))]
KEYS = set(re.findall(r"^\| `(?:ports\.)?([\w.]+)` \|",
                      (TOP / "docs/reference/configuration.md").read_text(), re.M))


def found(pattern, pages):
    return {match for page in pages for match in re.findall(pattern, page.read_text(), re.M)}


@pytest.fixture
def router(net):
    router = net.router("a")
    net.host("host", router)
    router.start()
    return router


def test_tables_of_cures_start_from_real_counters(router):
    tables = found(r"^\| Counter \| (?:Likely c|C)ause \|.*\n((?:\|.*\n)+)", PAGES)
    first_cells = " ".join(re.findall(r"^\| (.+?) \|", "".join(tables), re.M))
    named = set(re.findall(r"`(.+?)`", first_cells))
    assert {"low_ttl", "left_to_kernel", "auth_replayed"} <= named
    assert named - set(router.ctl("show counters")) == set()


def test_the_guide_names_real_counters_and_keys(router):
    names = found(r"`([a-z]+[_.][a-z_.]+)`", GUIDE)
    of_linux = {"rp_filter", "mesh_fwding", "mesh_power_mode"}
    assert names - set(router.ctl("show counters")) - KEYS == of_linux


def test_keys_that_are_named_with_their_section_exist():
    sections = "|".join({key.split(".")[0] for key in KEYS if "." in key})
    named = found(rf"`((?:{sections})\.\w+)`", PAGES)
    assert "protocol.flood" in named and named - KEYS == set()


def test_limits_name_real_counters(router):
    named = found(r"\(`(\w+)`\)", [TOP / "docs/reference/configuration.md"])
    assert "session_limit" in named and named - set(router.ctl("show counters")) == set()


def test_show_commands_exist(router):
    commands = " ".join(row["command"] + " " for row in router.ctl("help"))
    named = found(r"(?:`|odmrpctl )(show (?:port |fwd )?[a-z]+)", PAGES)
    assert "show sessions" in named and not [name for name in named if name + " " not in commands]
