# SPDX-License-Identifier: BSD-3-Clause

"""A daemon that cannot use its NIC names the cause and the cure."""

import os

from gateway import UIO, VFIO, Gateway
from testnet.machine import reserve_hugepages


def test_uio_with_no_hugepages_or_too_few(net):
    gateway = Gateway(net, "e1000e", UIO)
    for pages in 0, 4:
        reserve_hugepages(pages)
        assert "reserve more hugepages" in gateway.router.fail_to_start()


def test_vfio_does_without_hugepages_when_there_are_too_few(net):
    gateway = Gateway(net, "e1000e", VFIO)
    reserve_hugepages(4)
    net.start()
    gateway.exchange()


def test_nics_on_uio_and_on_vfio_work_together(net):
    gateway = Gateway(net, "e1000e", UIO)
    gateway.near = net.host("other")
    net.cable(gateway.router, gateway.near, "virtio", VFIO)
    net.start()
    gateway.exchange()


def test_a_nic_that_the_kernel_or_another_program_has(net):
    gateway = Gateway(net, "virtio", VFIO)
    group = os.open(f"/dev/vfio/{(gateway.nic.folder / 'iommu_group').resolve().name}", os.O_RDWR)
    try:
        assert "another program has it" in gateway.router.fail_to_start()
    finally:
        os.close(group)
    gateway.nic.bind("kernel")
    assert "the kernel's own driver has it; run `dpdk-devbind.py" in gateway.router.fail_to_start()


def test_a_nic_whose_driver_is_not_installed(net):
    gateway = Gateway(net, "rtl8139", UIO)
    assert "no installed driver of DPDK's takes it" in gateway.router.fail_to_start()


def test_uio_behind_an_iommu_that_translates(net):
    gateway = Gateway(net, "e1000e", UIO)
    gateway.nic.unbind()
    (gateway.nic.folder / "iommu_group/type").write_text("DMA")
    gateway.nic.bind(UIO)
    net.start()
    gateway.wait_for_warning("boot with iommu=pt")
    gateway.router.wait_for_log("boot with iommu=pt")
