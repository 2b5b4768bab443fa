# SPDX-License-Identifier: BSD-3-Clause

"""The manual lists exactly the commands, counters and verdicts that the daemon has."""

import re

from testnet import TOP


def documented(page, start, end="\n## "):
    """The first cell of each table row in one section."""
    section = (TOP / "docs/reference" / page).read_text().split(start)[1].split(end)[0]
    return {cell.replace("\\|", "|") for cell in re.findall(r"^\| `(.+?)` \|", section, re.M)}


def assert_in_step(page, listed, real):
    missing = ["| `" + name.replace("|", "\\|") + f"` | {text} |"
               for name, text in real.items() if name not in listed]
    assert not missing, f"add to docs/reference/{page}:\n" + "\n".join(missing)
    assert not listed - set(real), f"remove from docs/reference/{page}: {listed - set(real)}"


def in_source(pattern):
    return {name for file in TOP.glob("app/odmrpd/**/*.c")
            for name in re.findall(pattern, file.read_text())}


def test_commands_and_counters_are_documented(net):
    router = net.router("a")
    net.host("host", router)
    router.start()

    commands = {row["command"]: row["help"] for row in router.ctl("help")}
    assert_in_step("commands.md", documented("commands.md", "\n## Reference"), commands)

    rows = router.ctl("help counters")
    assert [row["counter"] for row in rows] == list(router.ctl("show counters")), \
        "two counters have one name"
    for group in {row["group"] for row in rows}:
        counters = {row["counter"]: row["help"] for row in rows if row["group"] == group}
        assert_in_step(f"counters.md, under {group}",
                       documented("counters.md", f"\n## {group}\n"), counters)


def test_verdicts_of_explain_are_documented():
    verdicts = dict.fromkeys(in_source(r'found\(\s*report,\s*"(\w+)"'), "")
    assert_in_step("commands.md", documented("commands.md", "\n## explain"), verdicts)


def test_verdicts_for_unicast_are_documented():
    verdicts = dict.fromkeys(in_source(r'\(struct finding\)\{\s*"(\w+)"'), "")
    as_for_multicast = documented("commands.md", "\n## explain") & set(verdicts)
    listed = documented("commands.md", "\n## Verdicts for unicast")
    assert listed
    assert_in_step("commands.md", listed | as_for_multicast, verdicts)
