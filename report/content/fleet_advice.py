"""How many AGVs to use, and how far that advice holds."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from shoptwin.reporting.content.cells import Cell, Length, Moment, Phrase, phrase
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.studies.fleet import FleetStudy, recommend_fleet
from shoptwin.studies.outcome import difference


@dataclass(frozen=True)
class FleetAdvice:
    """`rule` says how the fleet was chosen, and the `cautions` what could change the choice."""

    sentence: Phrase
    rule: Phrase
    cautions: tuple[str, ...]


def fleet_advice(shop: Shop, study: FleetStudy) -> FleetAdvice:
    found = {fleet.agvs: fleet.makespan for fleet in study.fleets if fleet.makespan is not None}
    aim: Cell = f"ends within {study.tolerance * 100:g}% of the best"
    if study.target is not None:
        aim = phrase("is done by ", Moment(shop, study.target))
    if study.objective == "tardiness":
        aim = f"adds at most {study.tolerance * 100:g}% of the plan's length to the least lateness"
    return FleetAdvice(
        phrase(*_sentence(shop, study, found), "."),
        phrase("The advice is the smallest fleet tried that ", aim, ", traffic aside."),
        tuple(_cautions(shop, study, found)),
    )


def _sentence(shop: Shop, study: FleetStudy, found: dict[int, float]) -> Iterator[Cell]:
    if not found:
        yield "No fleet has a schedule"
        return
    size, best = study.recommended, min(found, key=found.__getitem__)
    if size is None or size not in found:
        yield from ("No fleet meets the target of ", Moment(shop, study.target or 0))
        yield from (". The best is ", Moment(shop, found[best]), f", with {count(best, 'AGV')}")
        return
    if study.objective == "tardiness":
        late = {fleet.agvs: count(fleet.late_orders or 0, "order") for fleet in study.fleets}
        yield f"Use {count(size, 'AGV')}: that leaves {late[size]} late"
        if fewer := max((agvs for agvs in found if agvs < size), default=0):
            yield f". With {fewer} it is {late[fewer]}"
        return
    yield f"Use {count(size, 'AGV')}: all is done {'by' if shop.start else 'after'} "
    yield Moment(shop, found[size]) if shop.start else Length(shop, found[size])
    if fewer := max((agvs for agvs in found if agvs < size), default=0):
        longer = Length(shop, difference(found[fewer], found[size]))
        yield from (f". With {fewer} it takes ", longer, " longer")
    if max(found) > size:
        gain = difference(found[size], found[best])
        yield "; more AGVs gain "
        yield phrase(Length(shop, gain), " at most") if gain > 0 else "nothing"


def _cautions(shop: Shop, study: FleetStudy, found: dict[int, float]) -> Iterator[str]:
    if not study.complete:
        yield "The study was stopped early, so this may change."
    if study.recommended is None:
        return
    if study.target is None and len(found) > 1 and study.recommended == max(found):
        yield "A larger fleet than those tried may be faster still."
    driven = tuple(replace(fleet, makespan=fleet.makespan_with_traffic) for fleet in study.fleets)
    if study.objective == "makespan" and any(fleet.makespan is not None for fleet in driven):
        size, _ = recommend_fleet(shop, driven, study.tolerance, study.target)
        if size != study.recommended:
            other = count(size, "AGV") if size else "none of these fleets"
            yield f"Counting traffic, the same rule picks {other}."
