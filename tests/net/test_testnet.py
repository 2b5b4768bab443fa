# SPDX-License-Identifier: BSD-3-Clause

"""The test network itself, with no daemon: the other tests prove little if it lies."""

import pytest

from testnet import until


def test_radio_reaches_only_those_in_range(net, group):
    a, b, c = (net.host(name) for name in "abc")
    radio = net.radio((a, b), (b, c))
    at_a, at_b, at_c = (node.receiver(group) for node in (a, b, c))
    sender = a.sender(group)
    at_b.expect(sender.send(5))

    radio.cut((a, b), one_way=True)
    sender.send(5)
    at_a.expect(b.sender(group).send(3), b.address(group))

    radio.link((a, b), (a, c))
    at_c.expect(sender.send(2), a.address(group))
    at_b.wait_for(11)
    assert at_b.numbers(a.address(group)) == [0, 1, 2, 3, 4, 10, 11]
    assert at_c.numbers(a.address(group)) == [10, 11]


def test_receiver_notices_loss_and_copies(net, group):
    a, b = net.host("a"), net.host("b")
    net.wire(a, b)
    receiver = b.receiver(group, sources=[a.address(group)])
    receiver.expect(a.sender(group).send(3, size=3000))
    with pytest.raises(AssertionError, match=r"missing: \[3\]"):
        receiver.expect(range(4), timeout=0)

    a.sender(group).send(1)
    until(lambda: len(receiver.numbers()) == 4)
    with pytest.raises(AssertionError, match=r"more than once: \[0\]"):
        receiver.expect(range(3))


def test_captures_tell_directions_apart_and_keep_tags(net, group):
    a, b = net.host("a"), net.host("b")
    lan = net.lan(a, b)
    sent, received, overheard = lan[a].capture_sent(), lan[a].capture_received(), b.capture()
    tagged = bytes.fromhex("ffffffffffff 020000000001 8100 0007 88b5") + bytes(46)
    a.sender(group).send(2)
    a.inject(tagged)
    until(lambda: tagged in overheard.frames())
    assert (len(sent.udp_to(group)), len(received.udp_to(group))) == (2, 0)
