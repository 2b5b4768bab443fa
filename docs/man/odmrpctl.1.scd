odmrpctl(1)

; SPDX-License-Identifier: BSD-3-Clause

# NAME

odmrpctl - inspect and control a running odmrpd

# SYNOPSIS

*odmrpctl* [*-s* _SOCKET_] [*-j*] [*-f* _FILE_ | _COMMAND_...]

# DESCRIPTION

*odmrpctl* runs one command, a file of commands, or a shell with completion and
history. Its commands follow testpmd's. *odmrpctl help* lists them all, and *?*
in place of a word lists what may stand there. It must run as root, as the user
that started the daemon, or as a member of the daemon's *socket_group*.

# OPTIONS

*-s*, *--socket* _SOCKET_
	The daemon's control socket, by default _/run/odmrpd/odmrpd.sock_.

*-j*, *--json*
	Print results as JSON.

*-f*, *--file* _FILE_
	Run the commands in _FILE_, up to the first that fails.

*-h*, *--help*
	Print a summary of the options.

*-V*, *--version*
	Print the version.

# EXAMPLES

*odmrpctl explain 10.77.1.5 239.1.2.3*
	Say why the stream from that source to that group is not arriving,
	and what would cure it.

*odmrpctl show sessions*
	List the streams, where they come from and where they go.

*odmrpctl show drops*
	Count what was discarded, by reason.

*odmrpctl top*
	Show live rates for each port and the busiest streams.

*odmrpctl trace group 239.1.2.3 count 20*
	Show what becomes of a group's next 20 packets.

*odmrpctl capture radio.pcapng port radio0*
	Write a port's frames to a new file, until Ctrl-C.

*odmrpctl reload*
	Apply a changed configuration.

# EXIT STATUS

0 on success, 1 if a command failed or the daemon could not be reached, and 2
for a wrong option.

# SEE ALSO

*odmrpd*(8), _/usr/share/doc/odmrpd/reference/commands.md_
