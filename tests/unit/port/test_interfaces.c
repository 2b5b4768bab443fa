/* SPDX-License-Identifier: BSD-3-Clause */

/* What a port asks of a kernel interface, and the buffers that AF_XDP shares with it. */

#include <errno.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include <rte_mbuf.h>

#include "app/odmrpd/port/af_packet/packet_filter.h"
#include "app/odmrpd/port/af_xdp/xdp_filter.h"
#include "app/odmrpd/port/af_xdp/xdp_pool.h"
#include "tests/unit/datapath/rig.h"

/* What the kernel keeps free before each frame. */
#define XDP_HEADROOM 256

static bool has_own_network;

static bool
kernel_lists(const char *mac_in_hex)
{
	FILE *list = fopen("/proc/net/dev_mcast", "re");
	bool found = false;
	char line[128];

	assert_non_null(list);
	while (fgets(line, sizeof(line), list) != NULL)
		found |= strstr(line, mac_in_hex) != NULL;
	fclose(list);
	return found;
}

static void
a_virtual_function_of_the_kernels_is_told_its_groups(void **state __rte_unused)
{
	struct packet_filter filter = {.lists_groups = is_virtual_function_driver("ixgbevf")};
	struct ip_addr group = addr_of("239.1.2.3");
	struct link_status status = {0};
	struct link_setup setup = {0};

	if (!has_own_network) {
		print_message("needs a network namespace of its own\n");
		skip();
	}
	filter.fd = socket(AF_PACKET, SOCK_RAW, 0);
	if (setsockopt(filter.fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, "", 0) < 0 &&
	    errno == ENOPROTOOPT) {
		print_message("needs the options of packet sockets, which qemu-user lacks\n");
		skip();
	}
	filter.interface = (int)if_nametoindex("lo");
	group_list_add_protocols(&setup.groups, PORT_MESH);
	group_list_add(&setup.groups, &group);
	packet_filter_apply(&filter, &setup, &status);
	assert_true(kernel_lists("01005e010203") && kernel_lists("01005e00006d"));
	assert_true(status.lists_groups);
	assert_non_null(strstr(status.warning, "trust on"));

	setup.groups.count--;
	packet_filter_apply(&filter, &setup, &status);
	assert_true(!kernel_lists("01005e010203") && kernel_lists("01005e00006d"));
	close(filter.fd);
}

static void
check_buffer(struct rte_mempool *pool, void *context __rte_unused, void *object,
	     unsigned int index __rte_unused)
{
	const struct rte_mbuf *mbuf = object;
	uintptr_t first = (uintptr_t)object - pool->header_size;
	uintptr_t last = (uintptr_t)mbuf->buf_addr + mbuf->buf_len - 1;
	unsigned int room = mbuf->buf_len - RTE_PKTMBUF_HEADROOM - XDP_HEADROOM;

	assert_int_equal(first / RTE_PGSIZE_4K, last / RTE_PGSIZE_4K);
	/* ixgbe uses whole kilobytes only. */
	assert_in_range(room / 1024 * 1024, XDP_FILTER_MAX_FRAME, RTE_PGSIZE_4K);
}

static void
each_xdp_buffer_lies_within_a_page_and_holds_a_frame(void **state __rte_unused)
{
	struct rte_mempool *pool = xdp_pool_create(1, 0, SOCKET_ID_ANY);

	assert_non_null(pool);
	assert_int_equal(rte_mempool_obj_iter(pool, check_buffer, NULL), pool->size);
	rte_mempool_free(pool);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_virtual_function_of_the_kernels_is_told_its_groups),
		cmocka_unit_test(each_xdp_buffer_lies_within_a_page_and_holds_a_frame),
	};

	/* Before the EAL, since a process with threads cannot enter a user namespace. */
	has_own_network = unshare(CLONE_NEWNET) == 0 || unshare(CLONE_NEWUSER | CLONE_NEWNET) == 0;
	rig_start_eal(1, 256);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
