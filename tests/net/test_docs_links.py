# SPDX-License-Identifier: BSD-3-Clause

"""The manual's links, anchors and paths lead somewhere, and its index leads to every page."""

import re
from urllib.parse import urlsplit

from testnet import TOP

README = TOP / "README.md"
INDEX = TOP / "docs/README.md"
PAGES = sorted(TOP.glob("docs/**/*.md"))
ALL_PAGES = [*sorted(TOP.glob("*.md")), *PAGES]
OPERATORS_PAGES = [INDEX, *TOP.glob("docs/guide/*.md"), *TOP.glob("docs/reference/*.md")]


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
    broken = [f"{page.relative_to(TOP)}: {file}#{anchor}"
              for page in ALL_PAGES for file, anchor in links(page)
              if not file.exists() or anchor and anchor not in anchors(file)]
    assert not broken


def test_readme_links_to_the_index_and_the_index_to_every_page():
    assert INDEX in {file for file, _ in links(README)}
    assert set(PAGES) - {file for file, _ in links(INDEX)} == {INDEX}


def test_source_paths_exist():
    path = re.compile(r"`((?:app|control|docs|lib|scripts|tests)/[\w./-]+)[` ]")
    named = {name for page in ALL_PAGES for name in path.findall(prose(page))}
    missing = {name for name in named if not (TOP / name).exists()}
    assert named and missing <= {"lib/systemd/system/odmrpd.service"}  # an installed file


def test_an_operators_links_work_in_the_installed_manual():
    """Only docs/ is installed, and the package compresses what its rules do not exempt."""
    rules = (TOP / "scripts/packaging/debian/rules").read_text()
    uncompressed = {"", *re.findall(r"-X(\.\w+)", rules)}
    for file in {file for page in OPERATORS_PAGES for file, _ in links(page)}:
        folder = file.relative_to(TOP / "docs").parts[0]
        assert folder != "man" and (file.suffix in uncompressed or folder == "examples"), file


def test_installed_paths_exist():
    texts = [file.read_text() for file in [*TOP.glob("docs/man/*.scd"), *ALL_PAGES]]
    named = re.findall(r"/usr/share/doc/odmrpd/([a-z./-]*)", " ".join(texts))
    assert named and not [name for name in named if not (TOP / "docs" / name).exists()]


def test_an_operator_is_running_within_3000_words():
    guide = TOP / "docs/guide"
    pages = README, guide / "install.md", guide / "radio-node.md", guide / "gateway.md"
    assert sum(len(page.read_text().split()) for page in pages) < 3000
