# SPDX-License-Identifier: BSD-3-Clause

"""Adds up the JUnit reports that meson and pytest left in a folder."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def main() -> None:
    counts = Counter(outcome(case)
                     for report in Path(sys.argv[1]).glob("*.junit.xml")
                     for case in ElementTree.parse(report).iter("testcase"))
    print(", ".join(f"{counts[name]} {name}" for name in ("passed", "failed", "skipped")))


if __name__ == "__main__":
    main()
