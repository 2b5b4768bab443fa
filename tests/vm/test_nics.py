# SPDX-License-Identifier: BSD-3-Clause

"""DPDK's drivers on QEMU's NICs, from the package and under its unit."""

import pytest

from gateway import UIO, VFIO, Gateway, each_nic, stream


@each_nic(("virtio", VFIO), ("e1000", VFIO), ("e1000e", UIO), ("vmxnet3", UIO))
def test_forwards_untagged_and_on_a_vlan(net, model, binding):
    gateway = Gateway(net, model, binding)
    tagged = gateway.add_vlan(20)
    net.start()
    gateway.wait_for_state("up")
    gateway.exchange()
    gateway.exchange(interface=tagged, size=1400)


@each_nic()
def test_a_reload_adds_a_vlan_and_leaves_the_nic_running(net, model, binding):
    gateway = Gateway(net, model, binding)
    net.start()
    gateway.wait_for_state("up")
    tagged = gateway.add_vlan(30)
    assert gateway.router.reload().returncode == 0
    gateway.exchange(interface=tagged)
    assert gateway.router.port_counters(gateway.port)["link_reopened"] == 0


@each_nic(("e1000e", VFIO))
def test_follows_a_pulled_cable(net, model, binding):
    if model == "vmxnet3":
        pytest.skip("testpmd too sees no link go down on QEMU's vmxnet3")
    gateway = Gateway(net, model, binding)
    net.start()
    gateway.wait_for_state("up")
    gateway.nic.set_carrier(False)
    gateway.wait_for_state("down")
    gateway.nic.set_carrier(True)
    gateway.wait_for_state("up")
    gateway.exchange()


@each_nic()
def test_jumbo_frames(net, model, binding):
    if model == "vmxnet3":
        pytest.skip("testpmd too loses jumbo frames on QEMU's vmxnet3")
    gateway = Gateway(net, model, binding, link_mtu=9000, mtu=9000)
    net.start()
    gateway.wait_for_state("up")
    gateway.exchange(size=8900)
    assert gateway.router.show("counters")["fragmented"] == 0


@each_nic()
def test_two_and_three_workers(net, model, binding):
    gateway = Gateway(net, model, binding, multiqueue=model == "virtio")
    # So many sessions that each worker owns some.
    groups = [f"239.2.0.{number}" for number in range(1, 7)]
    for workers in 2, 3:
        net.start(workers=workers)
        gateway.wait_for_state("up")
        stream(gateway.far, gateway.near, groups)
        gateway.exchange()
        net.stop()


@each_nic()
def test_works_as_another_user_and_after_a_kill(net, model, binding):
    gateway = Gateway(net, model, binding)
    net.start(security={"user": "nobody"})
    gateway.wait_for_state("up")
    gateway.exchange()
    gateway.router.crash()
    gateway.wait_for_state("up")
    assert gateway.router.reload().returncode == 0
    gateway.exchange()


@pytest.mark.parametrize("driver", [pytest.param("af_packet", marks=pytest.mark.brief), "af_xdp"])
def test_a_vlan_passes_the_filter_of_a_kernel_interface(net, driver):
    gateway = Gateway(net, "virtio", "kernel", driver=driver)
    tagged = gateway.add_vlan(20)
    net.start()
    gateway.exchange()
    gateway.exchange(interface=tagged)


def test_legacy_virtio_has_its_io_ports_under_the_unit(net):
    gateway = Gateway(net, "virtio-legacy", UIO)
    net.start()
    gateway.exchange()
