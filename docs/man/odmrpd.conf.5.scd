odmrpd.conf(5)

; SPDX-License-Identifier: BSD-3-Clause

# NAME

odmrpd.conf - configuration of odmrpd

# DESCRIPTION

The file is in libconfig's syntax. Only *ports* is required. Times carry their
unit in the key's name. *odmrpd -c* _FILE_ *--check* reports the first mistake
with its line, and *odmrpctl show config* prints every value in force.

The optional sections are *protocol*, *mobility*, *membership*, *datapath*,
*limits* and *security*.

# PORTS

Each entry of the list *ports* has a *name*, a *role*, and one of *interface*,
*device* and *tap*.

*role*
	"mesh" towards other routers, or "host" towards senders and listeners.

*interface*
	A Linux interface. The kernel keeps its addresses and its own traffic.

*device*
	A DPDK device, by PCI address or vdev string. Give it *addresses*.

*tap*
	An interface that odmrpd creates for applications on the router itself.
	The kernel is given its *addresses*.

*medium*
	For a mesh port: "radio", the default, or "wired", on which nothing is sent
	back out of the port that it came from.

*sources*
	For a host port: prefixes to accept senders from, beside its own subnets.

*join*
	For a host port: groups to deliver whether or not a host reports them.

*min_ttl*
	For a host port: raise a lower TTL to this. Sockets send multicast with a
	TTL of 1, and a packet needs more than the number of routers on its way.

# SECURITY

These go in *security = { ... };*. See _/usr/share/doc/odmrpd/reference/security.md_.

*key_file*
	Lines of "KEY-ID HEX-SECRET". The first signs control packets, and packets
	that none of them signed are refused. Data is not authenticated.

*socket_group*
	A group that may also use the control socket.

*user*
	The user to become once the ports are open.

# EXAMPLE

```
ports = (
  { name = "radio0"; role = "mesh"; interface = "wlan0"; },
  { name = "lan0"; role = "host"; interface = "eth1"; }
);
protocol = { refresh_interval_ms = 3000; };
```

# SEE ALSO

*odmrpd*(8), *odmrpctl*(1)

_/usr/share/doc/odmrpd/reference/configuration.md_ lists every key with its default and
range, and _/usr/share/doc/odmrpd/examples/_ has files to start from.
