# SPDX-License-Identifier: BSD-3-Clause

"""NICs that come and go while the daemon runs."""

import os
import pwd

import pytest

from gateway import RATE, UIO, VFIO, Gateway, each_nic


@each_nic(("virtio", UIO))
def test_an_unplugged_nic_returns_by_itself_and_the_others_lose_nothing(net, model, binding):
    gateway = Gateway(net, model, binding, join=["239.3.0.1"])
    other = net.host("other", gateway.router, join=["239.3.0.1"])
    net.start()
    gateway.wait_for_state("up")
    gateway.exchange()
    receiver, sender = other.receiver("239.3.0.1"), gateway.near.sender("239.3.0.1")
    inbound = gateway.far.sender("239.3.0.2")

    with sender.streaming(RATE), inbound.streaming(RATE):
        receiver.wait_for()
        gateway.nic.unplug()
        gateway.wait_for_state("absent")
        # On uio, e1000e's driver first waits out many timeouts on registers that have gone.
        gateway.wait_for_warning("there is no such PCI device", timeout=200)
        gateway.nic.plug()
        gateway.wait_for_warning("run `dpdk-devbind.py -b vfio-pci")
        gateway.nic.bind(binding)
        gateway.wait_for_state("up")
    receiver.expect(range(sender.sent))
    gateway.exchange()
    assert gateway.router.port_counters(gateway.port)["link_reopened"] == 1
    assert gateway.router.port_info(gateway.port)["warning"] is None


def start_without_the_nic(net, gateway, **settings):
    """Leaves its port in the configuration, for a reload to add."""
    port = gateway.router.ports.pop(gateway.port)
    net.start(**settings)
    gateway.router.ports[gateway.port] = port
    gateway.router.configure()


def test_a_reload_adds_the_first_nic(net):
    gateway = Gateway(net, "e1000e", VFIO)
    start_without_the_nic(net, gateway)
    gateway.router.ctl("reload")
    gateway.wait_for_state("up")
    gateway.exchange()


def test_a_first_nic_on_uio_is_said_to_need_a_restart(net):
    gateway = Gateway(net, "e1000e", UIO)
    start_without_the_nic(net, gateway)
    with pytest.raises(Exception, match="needs hugepages .* restart odmrpd"):
        gateway.router.ctl("reload")
    gateway.router.restart()
    gateway.exchange()


def test_another_user_is_told_why_it_cannot_add_a_nic_on_uio(net):
    gateway = Gateway(net, "e1000e", UIO)
    net.cable(gateway.router, net.host("other"), "virtio", UIO)
    start_without_the_nic(net, gateway, security={"user": "nobody"})
    with pytest.raises(Exception, match="only root can open .* restart odmrpd"):
        gateway.router.ctl("reload")


def test_another_user_adds_a_nic_on_vfio_once_it_has_the_file(net):
    gateway = Gateway(net, "e1000e", VFIO)
    net.cable(gateway.router, net.host("other"), "virtio", VFIO)
    start_without_the_nic(net, gateway, security={"user": "nobody"})
    with pytest.raises(Exception, match="may not open its file in /dev/vfio"):
        gateway.router.ctl("reload")

    group = (gateway.nic.folder / "iommu_group").resolve().name
    os.chown(f"/dev/vfio/{group}", pwd.getpwnam("nobody").pw_uid, -1)
    gateway.router.ctl("reload")
    gateway.wait_for_state("up")
    gateway.exchange()
