/* SPDX-License-Identifier: BSD-3-Clause */

#include "app/odmrpd/privileges.h"

#include <errno.h>
#include <grp.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "app/odmrpd/log.h"
#include "app/odmrpd/port/dpdk/pci.h"

#define CAPABILITY(number) (UINT64_C(1) << (number))

/*
 * The capabilities for opening links. They are kept because a lost link can come back, and a reload
 * can add one, at any time.
 */
static uint64_t
needed_capabilities(const struct config *config)
{
	uint64_t needed = CAPABILITY(CAP_NET_RAW) | CAPABILITY(CAP_NET_ADMIN);

	for (unsigned int i = 0; i < config->port_count; i++) {
		/* AF_XDP and DPDK devices both pin the memory that packets arrive in. */
		if (config->ports[i].driver == DRIVER_AF_XDP)
			needed |= CAPABILITY(CAP_BPF) | CAPABILITY(CAP_IPC_LOCK);
		if (config->ports[i].kind == PORT_DEVICE)
			needed |= CAPABILITY(CAP_IPC_LOCK);
	}
	return needed;
}

/* Drops this thread's other capabilities. Lacking a wanted one, as in a container, is no error. */
static int
keep_only(uint64_t capabilities)
{
	struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {{0}};

	if (syscall(SYS_capget, &header, sets) < 0)
		return -1;
	for (size_t i = 0; i < ARRAY_SIZE(sets); i++) {
		sets[i].permitted &= (uint32_t)(capabilities >> (32 * i));
		sets[i].effective = sets[i].permitted;
		sets[i].inheritable = 0;
	}
	return (int)syscall(SYS_capset, &header, sets);
}

/* Linux interfaces and NICs behind an IOMMU do without. Of other devices we cannot tell. */
static bool
may_need_raw_io(const struct port_config *port)
{
	struct pci_nics nics;

	if (port->kind != PORT_DEVICE)
		return false;
	nics = pci_nics_of(port->target);
	for (unsigned int i = 0; i < nics.count; i++) {
		if (pci_needs_physical_addresses(&nics.items[i]))
			return true;
	}
	return nics.count == 0;
}

int
privileges_forgo_io_ports(const struct config *config)
{
	if (config->security.user == NULL || geteuid() != 0 || config->security.uid == 0)
		return 0;
	for (unsigned int i = 0; i < config->port_count; i++) {
		if (may_need_raw_io(&config->ports[i]))
			return 0;
	}
	return keep_only(~CAPABILITY(CAP_SYS_RAWIO)) < 0 ? -errno : 0;
}

/*
 * libc changes the IDs of all threads, and Linux takes every capability from a thread that stops
 * being root. PR_SET_KEEPCAPS exempts only this one, since the others exist already.
 */
static int
become(const struct security_config *security, uint64_t capabilities)
{
	uid_t uid = security->uid;
	gid_t gid = security->user_gid;
	int death_signal = 0;

	/* A change of user clears the parent-death signal, which a supervisor may rely on. */
	prctl(PR_GET_PDEATHSIG, &death_signal);
	if (prctl(PR_SET_KEEPCAPS, 1L) < 0 || initgroups(security->user, gid) < 0 ||
	    setresgid(gid, gid, gid) < 0 || setresuid(uid, uid, uid) < 0 ||
	    keep_only(capabilities) < 0 || prctl(PR_SET_KEEPCAPS, 0L) < 0 ||
	    prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) < 0)
		return -1;
	return prctl(PR_SET_PDEATHSIG, (long)death_signal);
}

/* Warns now if the new user cannot reload, rather than in the middle of a change of keys. */
static void
warn_if_unreadable(const struct security_config *security, const char *config_path)
{
	struct config_error error;
	struct config *again = config_load(config_path, &error);

	if (again == NULL)
		log_line(RTE_LOG_WARNING,
			 "a reload as user %s will fail: %s (chgrp %u and chmod 640 allow that)",
			 security->user, error.line, security->user_gid);
	config_free(again);
}

int
privileges_drop(const struct config *config, const char *config_path, struct config_error *error)
{
	const struct security_config *security = &config->security;

	if (security->user == NULL || geteuid() == security->uid)
		return 0;
	if (geteuid() != 0)
		errno = EPERM;
	else if (become(security, needed_capabilities(config)) == 0) {
		warn_if_unreadable(security, config_path);
		return 0;
	}
	return config_fail(error, NULL, 0,
			   "cannot become user %s: %s; start as root, with CAP_SETUID and "
			   "CAP_SETGID, or remove security.user",
			   security->user, strerror(errno));
}
