# SPDX-License-Identifier: BSD-3-Clause

"""The fixtures of the network tests. scripts/testnet/__init__.py shows how to use them.

This file is here and not in net/ so that pytest loads it before it starts its workers: only a
process with one thread can enter a user namespace.
"""

import signal

import pytest

from testnet import Network, Unavailable, isolate

UNAVAILABLE = pytest.StashKey()


def pytest_configure(config):
    # A shell's background job ignores SIGINT, and so would every program that a test interrupts.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        isolate()
    except Unavailable as error:
        config.stash[UNAVAILABLE] = str(error)


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    report = (yield).get_result()
    network = item.funcargs.get("net")
    if network and report.failed and report.when != "teardown":
        report.sections.append(("the network", network.report()))


@pytest.fixture
def net(request):
    """An empty Network. Afterwards each of its daemons must exit cleanly."""
    if UNAVAILABLE in request.config.stash:
        pytest.skip(request.config.stash[UNAVAILABLE])
    with Network() as network:
        yield network
        network.stop()


@pytest.fixture(params=["239.1.2.3", "ff15::123"], ids=["ipv4", "ipv6"])
def group(request):
    """Runs the test once for each address family."""
    return request.param
