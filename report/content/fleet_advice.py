"""How many AGVs to use, and how far that advice holds."""

from collections.abc import Iterator
from dataclasses import dataclass

from shoptwin.reporting.content.cells import Cell, Length, Moment, Phrase, phrase
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.shop.open_hours import open_times
from shoptwin.studies.fleet import Fleet, FleetStudy
from shoptwin.studies.outcome import difference


@dataclass(frozen=True)
class FleetAdvice:
    """`rule` says how the fleet was chosen, and the `cautions` what could change the choice."""

    sentence: Phrase
    rule: Phrase
    cautions: tuple[str, ...]


def fleet_advice(shop: Shop, study: FleetStudy) -> FleetAdvice:
    found = {fleet.agvs: fleet.end for fleet in study.fleets if fleet.end is not None}
    hours = " in open hours" if shop.shifts else ""
    aim: Cell = f"ends within {study.tolerance * 100:g}% of the best{hours}"
    if any(fleet.late_orders is not None for fleet in study.fleets):
        aim = f"has as few late orders as any, and {aim}"
    if study.target is not None:
        aim = phrase("is done by ", Moment(shop, study.target))
    counted = {
        "traffic": any(fleet.traffic_delay == 0 for fleet in study.fleets),
        "charging": shop.battery is not None,
    }
    notes = ", with " + " and ".join(filter(counted.get, counted)) if any(counted.values()) else ""
    if study.confidence and any(fleet.sure_makespan is not None for fleet in study.fleets):
        notes += f", in {study.confidence:.0%} of disturbed runs"
    return FleetAdvice(
        phrase(*_sentence(shop, study, found), "."),
        phrase("The advice is the smallest fleet tried that ", aim, f"{notes}."),
        tuple(_cautions(study, found)),
    )


def _sentence(shop: Shop, study: FleetStudy, found: dict[int, float]) -> Iterator[Cell]:
    if not found:
        yield "No fleet has a schedule"
        return
    chosen, best = study.of_size(study.recommended), min(found, key=found.__getitem__)
    if chosen is None or chosen.end is None:
        yield from ("No fleet meets the target of ", Moment(shop, study.target or 0))
        yield from (". The best is ", Moment(shop, found[best]), f", with {count(best, 'AGV')}")
        return
    yield f"Use {count(chosen.agvs, 'AGV')}: all is done {'by' if shop.start else 'after'} "
    yield Moment(shop, chosen.end) if shop.start else Length(shop, chosen.end)
    if chosen.late_orders is not None:
        yield f", with {count(chosen.late, 'order')} late"
    if max(found) > chosen.agvs:
        gain = _open_between(shop, found[best], chosen.end)
        yield "; more AGVs gain "
        yield phrase(Length(shop, gain), " at most") if gain > 0 else "nothing"
    yield from _one_out(shop, chosen, study.of_size(chosen.agvs - 1))


def _one_out(shop: Shop, chosen: Fleet, fewer: Fleet | None) -> Iterator[Cell]:
    if chosen.agvs == 1:
        yield ". With it out of service, nothing moves"
    elif fewer and fewer.end is not None:
        longer = _open_between(shop, chosen.end or 0, fewer.end)
        yield ". With one out of service it takes "
        yield phrase(Length(shop, longer), " longer") if longer > 0 else "no longer"
        yield " in open hours" if shop.shifts and longer > 0 else ""
        if fewer.late_orders is not None:
            yield f", with {count(fewer.late, 'order')} late"
    elif fewer:
        yield ". With one out of service, no schedule was found"


def _open_between(shop: Shop, earlier: float, later: float) -> float:
    return difference(*open_times(shop, [later, earlier]))


def _cautions(study: FleetStudy, found: dict[int, float]) -> Iterator[str]:
    if not study.complete:
        yield "The study was stopped early, so this may change."
    if study.target is None and len(found) > 1 and study.recommended == max(found):
        yield "A larger fleet than those tried may be faster still."
    if any(fleet.traffic_delay for fleet in study.fleets):
        yield "This study chose its fleet with traffic left aside. Run it again to count it."
