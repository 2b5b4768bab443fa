# SPDX-License-Identifier: BSD-3-Clause

"""The source tree keeps the shape that docs/internals/architecture.md describes."""

import re
from collections import Counter, defaultdict
from graphlib import TopologicalSorter

from testnet import TOP

SOURCES = {path.relative_to(TOP): path.read_text()
           for layer in ("app", "control", "lib") for path in (TOP / layer).rglob("*.[ch]")}
INCLUDES = [(str(path), name) for path, text in SOURCES.items()
            for name in re.findall(r'^#include [<"](.+)[>"]', text, re.M)]
NEED_DPDK = ("rte_", "lib/datapath/", "lib/session/")


def sorts_without_a_circle(edges):
    """Raises CycleError, which names the circle, if there is one."""
    graph = defaultdict(set)
    for user, used in edges:
        if user != used:
            graph[user].add(used)
    return list(TopologicalSorter(graph).static_order())


def test_includes_point_one_way():
    forbidden = {"lib": ("app/", "control/"), "control": ("app/",), "app": ()}
    assert not [(path, name) for path, name in INCLUDES
                if name.startswith(forbidden[path.split("/")[0]])]


def test_the_protocols_and_the_forwarding_decision_need_no_dpdk():
    assert not [(path, name) for path, name in INCLUDES
                if name.startswith(NEED_DPDK) and not path.startswith(("app/", *NEED_DPDK))]


def test_the_library_has_no_circle_of_folders_or_of_modules():
    within = [(path, name) for path, name in INCLUDES
              if path.startswith("lib/") and name.startswith("lib/")]
    assert sorts_without_a_circle((path.split("/")[1], name.split("/")[1]) for path, name in within)
    assert sorts_without_a_circle((path[:-2], name[:-2]) for path, name in within)


def test_no_two_structs_share_a_name():
    names = Counter(name for text in SOURCES.values()
                    for name in re.findall(r"^struct (\w+) \{", text, re.M))
    assert names and not [name for name, count in names.items() if count > 1]


def test_no_folder_is_crowded():
    sizes = Counter(path.parent for path in SOURCES)
    assert not {folder: size for folder, size in sizes.items() if size > 25}
