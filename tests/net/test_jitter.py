# SPDX-License-Identifier: BSD-3-Clause

"""The wait of relayed data on a radio: source - a - b - c - sink."""

import time

from streams import IPV4, STEADY, warm_up


def test_a_relay_waits_and_keeps_the_order(net):
    a, b, c = net.routers("a", "b", "c")
    net.radio((a, b), (b, c))
    source, sink = net.host("source", a), net.host("sink", c)
    net.start(protocol={**STEADY, "data_jitter_us": 0})
    warm_up(source, [sink], [IPV4])
    sender, receiver = source.sender(IPV4), sink.receiver(IPV4)

    # Twelve waits of up to 200 ms add up to less than 250 ms once in 30 million times.
    b.ctl("set protocol.data_jitter_us 200000")
    start = time.monotonic()
    for _ in range(12):
        receiver.expect(sender.send())
    assert time.monotonic() - start > 0.25

    b.ctl("set protocol.data_jitter_us 0")
    b.configure(protocol={"data_jitter_us": 1000000})
    b.ctl("reload")
    while b.show("counters")["data_jitter_cut_short"] == 0:
        assert sender.sent < 3000, "no queue ever filled"
        sender.send(200, rate=4000)
    receiver.expect(range(sender.sent))
    assert receiver.numbers() == list(range(sender.sent))
