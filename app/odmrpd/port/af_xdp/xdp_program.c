/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/port/af_xdp/xdp_program.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "app/odmrpd/port/af_xdp/xdp_filter.h"

/* The build links the compiled program in, so the daemon needs no file beside it. */
extern const char program_start[] __asm__("_binary_app_xdp_filter_bpf_start");
extern const char program_end[] __asm__("_binary_app_xdp_filter_bpf_end");

int
xdp_program_file(void)
{
	ssize_t len = program_end - program_start;
	int fd = memfd_create(XDP_FILTER_NAME, MFD_CLOEXEC);

	if (fd < 0)
		return -errno;
	if (write(fd, program_start, (size_t)len) != len) {
		close(fd);
		return -ENOMEM;
	}
	return fd;
}

static int
detach_leftover(int interface)
{
	struct bpf_prog_info info = {0};
	uint32_t len = sizeof(info);
	uint32_t id = 0;
	int ret = bpf_xdp_query_id(interface, 0, &id);
	int fd;

	if (ret < 0 || id == 0)
		return ret;
	fd = bpf_prog_get_fd_by_id(id);
	if (fd < 0)
		return fd;
	ret = bpf_obj_get_info_by_fd(fd, &info, &len);
	close(fd);
	if (ret < 0)
		return ret;
	return strcmp(info.name, XDP_FILTER_NAME) == 0 ? bpf_xdp_detach(interface, 0, NULL)
						       : -EBUSY;
}

/*
 * The claim is an abstract socket's name. Like an interface's index, the name is local to the
 * network namespace, and the kernel frees it if the daemon is killed.
 */
int
xdp_program_claim(int interface)
{
	struct sockaddr_un name = {.sun_family = AF_UNIX};
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	int ret;

	if (fd < 0)
		return -errno;
	snprintf(name.sun_path + 1, sizeof(name.sun_path) - 1, "odmrpd-xdp-%d", interface);
	if (bind(fd, (struct sockaddr *)&name, sizeof(name)) < 0)
		ret = errno == EADDRINUSE ? -EBUSY : -errno;
	else
		ret = detach_leftover(interface);
	if (ret == 0)
		return fd;
	close(fd);
	return ret;
}
