# SPDX-License-Identifier: BSD-3-Clause

"""The fixtures of the network tests. scripts/testnet/__init__.py shows how to use them.

This file is here and not in net/ so that pytest loads it before it starts its workers: only a
process with one thread can enter a user namespace.
"""

import signal

import pytest

from testnet import Network, Release, Unavailable, isolate
from testnet.process import IN_GUEST

UNAVAILABLE = pytest.StashKey()
RELEASE = pytest.StashKey()


def pytest_configure(config):
    # A shell's background job ignores SIGINT, and so would every program that a test interrupts.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The guest has no network to be cut off from, and its tests need systemd's /run.
    if IN_GUEST:
        return
    try:
        isolate()
    except Unavailable as error:
        config.stash[UNAVAILABLE] = str(error)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_finish(session):
    """Builds the release if a chosen test needs it.

    No test starts until every worker has passed this point. In a fixture, the compiler would take
    the cores from the tests running beside it, some of which depend on timing.
    """
    if session.config.option.collectonly or UNAVAILABLE in session.config.stash:
        return
    if any("release" in item.fixturenames for item in session.items):
        try:
            session.config.stash[RELEASE] = Release()
        except (Unavailable, OSError) as error:
            session.config.stash[RELEASE] = error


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


@pytest.fixture
def release(request, net):
    """The released version. Its tests skip without git history, but fail if it does not build."""
    outcome = request.config.stash[RELEASE]
    if isinstance(outcome, Unavailable):
        pytest.skip(str(outcome))
    if isinstance(outcome, OSError):
        pytest.fail(f"cannot build the release: {outcome}", pytrace=False)
    return outcome


@pytest.fixture(params=["239.1.2.3", "ff15::123"], ids=["ipv4", "ipv6"])
def group(request):
    """Runs the test once for each address family."""
    return request.param
