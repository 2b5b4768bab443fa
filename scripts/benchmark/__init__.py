# SPDX-License-Identifier: BSD-3-Clause

"""What scripts/bench runs. docs/reference/performance.md gives the method.

__main__.py  the options, and the list of cases
looped.py    cases on a looped file and a null port
control.py   cases for the control core
linked.py    cases on veth and memif, fed by another process
pktgen.py    what scripts/pktgen/run runs
gateway.py   odmrpd under test; neighbor.py: the routers that build its sessions
peers.py     testpmd, nrlsmf and the probe of tests/bench; flood.py: the load on veths
frames.py    the traffic; verify.py: what must have become of it
measure.py   alternating windows; report.py: the table, JSON and plot
machine.py   CPUs and hugepages

A case is a function from a Bench to rows. It raises WrongOutput rather than report a figure for
a router that misbehaved.
"""
