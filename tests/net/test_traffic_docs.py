# SPDX-License-Identifier: BSD-3-Clause

"""The troubleshooting page names only counters and keys that exist."""

import re

from testnet import TOP


def test_troubleshooting_names_real_counters_and_keys(net):
    router = net.router("a")
    net.host("host", router)
    router.start()
    counters = set(router.ctl("show counters"))
    page = (TOP / "docs/guide/troubleshooting.md").read_text()
    keys = set(re.findall(r"^\| `(?:ports\.)?([\w.]+)` \|",
                          (TOP / "docs/reference/configuration.md").read_text(), re.M))

    first_cells = " ".join(re.findall(r"^\| (.+?) \|", page, re.M))
    named = set(re.findall(r"`(.+?)`", first_cells))
    assert "low_ttl" in named and named - counters == set()
    names = set(re.findall(r"`([a-z]+[_.][a-z_.]+)`", page))
    assert names - counters - keys == {"rp_filter"}
