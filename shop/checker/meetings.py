"""What AGVs share: no two are on one node or lane, and no charger has more than its places."""

from collections import defaultdict
from typing import NamedTuple

from shoptwin.layouts.network import Place
from shoptwin.shop.checker.audit import Audit, Errand, span
from shoptwin.shop.routes import Hop, holds_of
from shoptwin.shop.schedule import Charge, errand_order


class Drive(NamedTuple):
    """`errand` is None for a drive that was under way when the schedule began."""

    agv: str
    hops: list[Hop]
    errand: Errand | None


def check_meetings(audit: Audit, drives: list[Drive]) -> None:
    network = audit.compiled.network
    if network is None or not drives:
        return
    drives = [*(Drive(agv, hops, None) for agv, hops in audit.compiled.under_way), *drives]
    held: dict[Place, list[tuple[int, int, int]]] = defaultdict(list)
    for number, drive in enumerate(drives):
        for place, since, until in holds_of(network, drive.hops):
            held[place].append((since, until, number))
    met: dict[tuple[int, int], tuple[int, Place]] = {}
    for place, holds in held.items():
        present: list[tuple[int, int]] = []
        for since, until, number in sorted(holds):
            present = [each for each in present if each[0] > since]
            for _, other in present:
                pair = min(number, other), max(number, other)
                if drives[other].agv != drives[number].agv and since <= met.get(pair, (since,))[0]:
                    met[pair] = since, place
            present.append((until, number))
    for (other, number), (since, place) in met.items():
        if errand := drives[number].errand:
            between = '" and "'.join(sorted(place))
            where = f'at node "{place}"' if isinstance(place, str) else f'between "{between}"'
            audit.report(
                "traffic", errand, f"meets {drives[other].agv} {where} at {audit.moment(since)}"
            )


def check_chargers(audit: Audit, charges: tuple[Charge, ...]) -> None:
    charging, present = audit.compiled.charging, defaultdict[str, list[Charge]](list)
    for charge in sorted(charges, key=errand_order):
        start, end = span(charge)
        if charging and start < end:
            others = [each for each in present[charge.station] if span(each)[1] > start]
            if len(others) >= charging.places[charge.station]:
                names = ", ".join(other.agv for other in others)
                text = f"finds no free place at {audit.moment(start)}, for {names} charging there"
                audit.report("charger", charge, text)
            present[charge.station] = [*others, charge]
