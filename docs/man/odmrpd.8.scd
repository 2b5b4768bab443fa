odmrpd(8)

; SPDX-License-Identifier: BSD-3-Clause

# NAME

odmrpd - ODMRP multicast router for mobile ad hoc networks

# SYNOPSIS

*odmrpd* [_EAL options_ *--*] *-c* _FILE_ [*--check*] [*-i*]

# DESCRIPTION

*odmrpd* carries ordinary IPv4 and IPv6 multicast between hosts, over a mesh of
routers that it builds on demand with ODMRP. It learns who listens from IGMP and
MLD, and forwards with DPDK. It runs in the foreground and logs to standard
error.

Options before *--* go to DPDK's EAL, and must give at least two lcores: one for
control and one for each worker. Without any, *odmrpd* picks its own, which need
no hugepages.

# OPTIONS

*-c*, *--config* _FILE_
	Read the configuration from _FILE_. See *odmrpd.conf*(5).

*--check*
	Check the configuration, and that its interfaces exist, and exit.

*-i*, *--interactive*
	Take the commands of *odmrpctl*(1) from standard input too.

*-h*, *--help*
	Print a summary of the options.

*-V*, *--version*
	Print the versions of odmrpd and DPDK.

# SIGNALS

*SIGHUP*
	Read the configuration again. A bad file is refused whole, and keys that
	need a restart are named in the log.

*SIGINT*, *SIGTERM*
	Hand each LAN to its standby router, and exit.

# EXIT STATUS

0 after a signal or the *terminate* command, 1 if the configuration is wrong,
start-up fails or a command piped to *-i* fails, and 2 for a wrong option.

# ENVIRONMENT

*ODMRPD_SOCKET_LINK*
	Make a symbolic link of this name to the control socket. _odmrpd.service_
	sets it, so that *systemctl reload* finds the daemon.

*NOTIFY_SOCKET*, *WATCHDOG_USEC*
	Set by systemd, which is then told of the start, reloads and the exit. Its
	watchdog is fed only while the control core and every worker make progress.

# FILES

_/etc/odmrpd/odmrpd.conf_
	The configuration of _odmrpd.service_, which does not start without it.

_/etc/default/odmrpd_
	The service's EAL options, in *ODMRPD_EAL*, with their closing *--*.

_/run/odmrpd/odmrpd.sock_
	The default control socket.

_/usr/share/doc/odmrpd/_
	The manual and example configurations.

# SEE ALSO

*odmrpctl*(1), *odmrpd.conf*(5)
