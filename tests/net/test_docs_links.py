# SPDX-License-Identifier: BSD-3-Clause

"""The manual's links, anchors and paths lead somewhere, and its index leads to every page."""

import re
from urllib.parse import urlsplit

from testnet import TOP

README = TOP / "README.md"
INDEX = TOP / "docs/README.md"
PAGES = sorted(TOP.glob("docs/**/*.md"))


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    """Those of its headings, as GitHub forms them."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.+)", prose(page), re.M)}


def links(page):
    """The file and the anchor of each relative link or picture."""
    for url in map(urlsplit, re.findall(r"\]\(([^)\s]+)\)", prose(page))):
        if not url.scheme:
            yield (page.parent / url.path).resolve() if url.path else page, url.fragment


def test_links_resolve():
    broken = [f"{page.name}: {file}#{anchor}"
              for page in [README, *PAGES] for file, anchor in links(page)
              if not file.exists() or anchor and anchor not in anchors(file)]
    assert not broken


def test_readme_links_to_the_index_and_the_index_to_every_page():
    assert INDEX in {file for file, _ in links(README)}
    assert set(PAGES) - {file for file, _ in links(INDEX)} == {INDEX}


def test_source_paths_exist():
    path = re.compile(r"`((?:app|control|docs|lib|scripts|tests)/[\w./-]+)[` ]")
    named = {name for page in [README, *PAGES] for name in path.findall(prose(page))}
    missing = {name for name in named if not (TOP / name).exists()}
    assert named and missing <= {"lib/systemd/system/odmrpd.service"}  # an installed file
