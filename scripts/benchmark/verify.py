# SPDX-License-Identifier: BSD-3-Clause

"""What must have come out of the router, for a figure to count."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from .frames import ETHER_LEN, Session, checksum, group_mac

# A hop-by-hop header before UDP, with only an SMF_DPD option of four bytes (RFC 6621, 6.1.1).
SMF_DPD_START = bytes([17, 0, 8, 4])


class WrongOutput(Exception):
    pass


class Packet(NamedTuple):
    session: Session
    macs: bytes
    ttl: int
    number: bytes
    header_is_sound: bool
    udp: bytes


def require(holds: bool, complaint: str) -> None:
    if not holds:
        raise WrongOutput(complaint)


def require_equal(counts: Mapping[str, int], within: int = 0) -> None:
    require(max(counts.values()) - min(counts.values()) <= within,
            "counts differ: " + ", ".join(f"{name} {count:,}" for name, count in counts.items()))


def _parse(frame: bytes) -> Packet:
    macs, ip = frame[:12], frame[ETHER_LEN:]
    if ip[0] >> 4 == 4:
        sound = checksum(ip[:20]) == 0 and int.from_bytes(ip[2:4], "big") == len(ip)
        return Packet(Session(ip[12:16], ip[16:20]), macs, ip[8], ip[4:6], sound, ip[20:])
    udp_at = 48 if ip[6] == 0 and ip[40:44] == SMF_DPD_START else 40
    sound = int.from_bytes(ip[4:6], "big") == len(ip) - 40
    return Packet(Session(ip[8:24], ip[24:40]), macs, ip[7], ip[44:udp_at], sound, ip[udp_at:])


def _by_session(frames: Iterable[bytes]) -> dict[Session, list[Packet]]:
    packets = defaultdict(list)
    for packet in map(_parse, frames):
        packets[packet.session].append(packet)
    return packets


def check_frames(sent: Sequence[bytes], got: Sequence[bytes], mac: bytes, transit: bool) -> None:
    """Each packet left the mesh port `mac` once, in its session's order, rightly rewritten."""
    expected = list(dict.fromkeys(sent)) if transit else sent
    require_equal({"distinct packets sent": len(expected), "packets that came out": len(got)})
    outputs = _by_session(got)
    for session, inputs in _by_session(expected).items():
        require(len(outputs[session]) == len(inputs), "a session has packets missing or doubled")
        require(len({packet.number for packet in outputs[session]}) == len(inputs),
                "two packets of a session have one number")
        for before, after in zip(inputs, outputs[session]):
            require(after.macs == group_mac(session.group) + mac, "wrong MAC addresses")
            require(after.ttl == before.ttl - 1, "wrong TTL")
            require(after.header_is_sound, "wrong IP checksum or length")
            require(after.udp == before.udp, "the UDP header, checksum or payload changed")
            require(after.number == before.number if transit else any(after.number),
                    "a packet is not rightly numbered")


def check_verdicts(port: Mapping[str, Any], stray: int = 0, copies: bool = False,
                   within: int = 0) -> None:
    """All but `stray` frames were forwarded; or with `copies`, half were, `within` a margin."""
    require(port["forwarded"] > 0, "nothing was forwarded")
    duplicates = port["duplicate"] if copies else 0
    require_equal({"received": port["rx_packets"],
                   "accounted for": port["forwarded"] + port["control"] + duplicates}, stray)
    if copies:
        require_equal({"fresh": port["forwarded"], "copies": duplicates}, within)
