# SPDX-License-Identifier: BSD-3-Clause

"""The release's counters, Prometheus metrics and telemetry are all still there."""

import json
import re
import socket

import pytest
from shapes import Shapes
from test_monitoring import METRICS_PORT, request

from testnet import until


@pytest.fixture
def pair(net, release):
    """An old router and a new one, each with a port of both roles and two workers."""
    old, new = net.routers("old", "new")
    old.use(release.programs)
    net.radio((old, new))
    net.host("near", old), net.host("far", new)
    net.start(metrics_port=METRICS_PORT, workers=2)
    return old, new


def test_every_counter_is_in_its_group(pair):
    old, new = ({(row["group"], row["counter"]) for row in router.ctl("help counters")}
                for router in pair)
    assert old and not old - new


def metrics(router):
    """The type of each metric, and the labels of each series."""
    page = request(router)[1]
    # The version is the one label whose value is meant to change.
    page = re.sub(r'\bversion="[^"]*"', 'version=""', page)
    series = [(name, set(re.findall(r'\w+="[^"]*"', labels)))
              for name, labels in re.findall(r"^(\w+)(\S*) \S+$", page, re.M)]
    return set(re.findall(r"^# TYPE (\w+) (\w+)$", page, re.M)), series


def test_every_metric_has_its_type_and_labels(pair):
    (old_types, old_series), (new_types, new_series) = map(metrics, pair)
    assert old_types and not old_types - new_types
    assert {name for name, _ in old_series} == {name for name, _ in old_types}
    assert not [(name, labels) for name, labels in old_series
                if not any(name == now and labels <= more for now, more in new_series)]


def telemetry(router, query):
    path = until(lambda: next(router.folder.glob("dpdk/*/dpdk_telemetry.v2"), None), "telemetry")
    with socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET) as client:
        client.settimeout(30)
        client.connect(str(path))
        size = json.loads(client.recv(1024))["max_output_len"]
        client.send(query.encode())
        return next(iter(json.loads(client.recv(size)).values()))


def test_every_telemetry_endpoint_has_its_fields(pair):
    old, new = pair
    endpoints = [name for name in telemetry(old, "/") if name.startswith("/odmrpd/")]
    parameters = ["", ",0", ",1", *(f",{group}" for group in telemetry(old, "/odmrpd/counters"))]
    answered = set()
    before, now = Shapes(), Shapes()
    for endpoint in endpoints:
        for query in (endpoint + parameter for parameter in parameters):
            if (answer := telemetry(old, query)) is not None:
                answered.add(endpoint)
                before.add(answer, query)
                now.add(telemetry(new, query), query)

    assert answered and answered == set(endpoints) and not before.unfilled()
    assert not now.departures_from(before)
