# SPDX-License-Identifier: BSD-3-Clause

"""The fixtures of the tests in the guest. scripts/testnet/guest.py shows how to use them."""

import pytest

from testnet.guest import GuestNetwork
from testnet.machine import reserve_hugepages
from testnet.process import IN_GUEST


@pytest.fixture(autouse=True)
def guest():
    """These tests rebind NICs and install packages, which only a machine of their own can bear."""
    if not IN_GUEST:
        pytest.skip("needs the guest that `scripts/test vm` boots")


@pytest.fixture
def net(guest):
    """An empty GuestNetwork, on a machine with hugepages. Each daemon must exit cleanly."""
    reserve_hugepages(256)
    with GuestNetwork() as network:
        yield network
        network.stop()
