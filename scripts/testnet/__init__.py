# SPDX-License-Identifier: BSD-3-Clause

"""Networks of real daemons and real sockets, in namespaces that vanish with this process.

    isolate()                                   # once, before any thread starts
    with Network() as net:                      # tests get both from the `net` fixture
        a, b, c = net.routers("a", "b", "c")
        radio = net.radio((a, b), (b, c))       # who hears whom
        source, sink = net.host("source", a), net.host("sink", c)
        net.start(protocol={"refresh_interval_ms": 500})

        receiver = sink.receiver("239.1.2.3")
        c.wait_for_member("239.1.2.3")
        receiver.expect(source.sender("239.1.2.3").send(100))   # each arrives, intact and once

network.py    Network: makes the nodes and joins them by radios, wires and LANs
segment.py    those three, and their addresses
node.py       Node: a namespace, to run programs and open sockets in; Interface: capture, inject
router.py     Router: a node with odmrpd; its configuration, commands and log
traffic.py    Sender and Receiver of numbered datagrams; Capture of frames
process.py    Process: a program in the background; until(): wait for a condition
release.py    Release: the released version, built from git history, for Router.use()
namespace.py  isolate(), and the system calls
guest.py      GuestNetwork: in the guest, also PCI NICs (machine.py, cable.py) and systemd (unit.py)
hwsim.py      Air: in the guest, 802.11 radios in a line, and the frames that they send

Node N on segment S has the addresses 10.77.S.N/24, fd77:S::N/64 and fe80::S:N. A router's
interfaces, and its ports, are named radio0, wire0, lan0, lan1 and so on; other nodes have eth0,
eth1. ODMRP_BIN names the folder of odmrpd and odmrpctl, by default build/app.
"""

from .namespace import Unavailable, isolate
from .network import Network
from .node import Interface, Node
from .process import Process, until
from .release import Release
from .router import ODMRPCTL, ODMRPD, PATIENT, TOP, CommandError, Router
from .segment import Lan, Radio
from .traffic import PORT, Capture, Receiver, Sender

__all__ = [
    "Capture", "CommandError", "Interface", "Lan", "Network", "Node", "ODMRPCTL", "ODMRPD",
    "PATIENT", "PORT", "Process", "Radio", "Receiver", "Release", "Router", "Sender", "TOP",
    "Unavailable", "isolate", "until",
]
