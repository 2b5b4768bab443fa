# SPDX-License-Identifier: BSD-3-Clause

"""Positions from gpsd, the file and commands; signal samples; and clusters, with real daemons."""

import functools
import operator
import os
import shutil
import socket
import time
from contextlib import contextmanager

import pytest
from testnet import until
from testnet.router import CommandError

GROUP = "239.1.2.3"
KNOT = 1852 / 3600
TIMERS = {"refresh_interval_ms": 500, "forwarding_timeout_ms": 10000, "route_timeout_ms": 10000}


def lone_router(net, **mobility):
    router = net.router("a")
    net.host("host", router)
    net.start(mobility={"prediction": True, **mobility})
    return router


def position(router):
    return router.ctl("show position")


def nmea(body):
    return f"${body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n".encode()


@contextmanager
def gpsd(router, place):
    """Runs gpsd on the router's loopback. Yields a function that plays its receiver once."""
    receiver, line = os.openpty()
    os.fchmod(line, 0o666)
    seconds = iter(range(3600))
    # In an IPC namespace of its own, since it exports fixes through shared memory too.
    process = router.spawn("unshare", "--ipc", "gpsd", "-N", "-n", "-b", os.ttyname(line))

    def report():
        clock = "12{:02}{:02}".format(*divmod(next(seconds), 60))
        os.write(receiver, nmea(f"GPRMC,{clock},A,{place},20.0,270.0,010125,,,A"))

    try:
        yield report
    finally:
        process.close()
        os.close(receiver)
        os.close(line)


@pytest.mark.skipif(not shutil.which("gpsd"), reason="gpsd is not installed")
def test_gpsd_drives_the_position_and_may_die_and_return(net):
    router = lone_router(net, gpsd=True, fix_timeout_ms=500)
    assert position(router)["gpsd"] == "connecting"

    for place, latitude, longitude in [("3352.500,S,15112.000,E", -33.875, 151.2),
                                       ("6430.000,N,02145.000,W", 64.5, -21.75)]:
        with gpsd(router, place) as report:
            def fix():
                report()
                return (shown := position(router))["from"] == "gpsd" and shown

            shown = until(fix, "a fix")
        assert shown["latitude"] == pytest.approx(latitude, abs=1e-3)
        assert shown["longitude"] == pytest.approx(longitude, abs=1e-3)
        assert shown["speed_mps"] == pytest.approx(20 * KNOT, abs=0.01)
        assert shown["course_deg"] == pytest.approx(270, abs=0.01)
        until(lambda: position(router)["from"] == "none", "the fix to go stale")
    assert "trying again" in router.log


def test_only_whole_fixes_are_taken_from_a_server(net):
    router = lone_router(net, gpsd_port=3000, fix_timeout_ms=600000)
    server = router.open_socket(socket.AF_INET, socket.SOCK_STREAM)
    server.bind(("127.0.0.1", 3000))
    server.listen()
    server.settimeout(30)
    router.ctl("set mobility.gpsd true")
    with server.accept()[0] as client:
        client.sendall(b'nonsense\n{"class":"TPV","mode":1,"lat":1,"lon":1,"speed":0}\n'
                       b'{"class":"TPV","mode":3,"lat":91,"lon":1,"speed":0}\n'
                       b'{"class":"TPV","mode":3,"lat":2,"lon":2,"speed":9}\n'
                       b'{"class":"TPV","mode":3,"lat":3,"lon":3}\n{"class":"TPV","mo')
        until(lambda: position(router)["gpsd"] == "connected", "the connection")
        client.sendall(b'de":2,"lat":4,"lon":5,"speed":0.1}\n')
        until(lambda: position(router)["latitude"] == 4, "the fix")
        assert router.ctl("show counters")["position_fixes"] == 1
        client.sendall(b"x" * 20000)
        router.daemon.wait_for("a line is too long")
    server.accept()[0].close()
    router.ctl("reload")
    assert position(router)["gpsd"] == "off"


def test_a_command_stands_in_for_the_configured_position(net):
    router = lone_router(net, latitude=10.5, longitude=-20.25)
    shown = router.ctl("position -33.5 -70.5 course 180 speed 100")
    assert (shown["from"], shown["latitude"], shown["expires_ms"]) == ("command", -33.5, None)
    until(lambda: position(router)["latitude"] < -33.5001, "the fix to be extrapolated")
    assert router.ctl("clear position")["longitude"] == -20.25
    assert router.ctl("position 1 2 valid 100")["from"] == "command"
    until(lambda: position(router)["from"] == "configuration", "the fix to expire")

    for command, cause in [("position 91 0", "degrees north"), ("position 0 nan", "degrees east"),
                           ("signal 10.9.9.9 -60", "no neighbour has"),
                           ("set mobility.gpsd true", "latitude and longitude"),
                           ("set mobility.min_refresh_ms 4000", "must not exceed"),
                           ("set mobility.max_refresh_ms 100", "must be at least")]:
        with pytest.raises(CommandError, match=cause):
            router.ctl(command)


def outlook(router):
    return [row["outlook"] for row in router.show("predictions")]


def test_positions_and_signals_reach_the_source_as_predictions(net):
    first, last = net.routers("first", "last")
    net.radio((first, last))
    source, sink = net.host("source", first), net.host("sink", last)
    net.start(protocol=TIMERS,
              mobility={"prediction": True, "signal_window_ms": 2000, "max_refresh_ms": 1000})
    receiver = sink.receiver(GROUP)
    with source.sender(GROUP).streaming():
        receiver.wait_for()
        until(lambda: outlook(first) == ["unknown"], "a path that is not predicted")
        first.ctl("position 0 179.9995")
        last.ctl("position 0 -179.9995")
        until(lambda: first.show("counters")["rounds_extended"], "a longer round")
        until(lambda: outlook(first) == ["stable"], "a stable path")

        neighbor, = last.ctl("show neighbors")
        start = time.monotonic()

        def fade():
            last.ctl(f"signal {neighbor['address']} {-80 - 3 * (time.monotonic() - start):.2f}")
            return outlook(first) == ["breaking"] and [
                row for row in last.ctl("show signals") if row["outlook"] == "breaking"]

        signal, = until(fade, "a fading link")
    assert signal["mac"] == neighbor["mac"] and signal["slope_db_per_s"] < 0


def test_routers_in_one_cell_need_one_head_and_one_gateway(net, group):
    a, b, c = routers = net.routers("a", "b", "c")
    net.radio((a, b), (a, c), (b, c))
    source, sink = net.host("source", a), net.host("sink", c)
    net.start(protocol=TIMERS | {"clustering": True, "refresh_interval_ms": 200})

    def roles():
        return sorted(row["role"] for router in routers for row in router.show("clusters")
                      if row["self"] and row["role"] != "initial")

    receiver = sink.receiver(group)
    with source.sender(group).streaming():
        receiver.wait_for()
        until(lambda: roles() == ["distributed_gateway", "head", "ordinary"], "roles to settle")
        until(lambda: any(router.show("counters")["queries_suppressed"] for router in routers),
              "a query to be held back")
