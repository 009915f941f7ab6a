"""Where and by whom a lot's steps can be done, worked out once for all copies of it (ticks)."""

from collections.abc import Callable
from dataclasses import dataclass

from shoptwin.base.collector import collector_paused
from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.model import Pin
from shoptwin.shop.start import Lot
from shoptwin.shop.steps import Choice, Step

# A station is None for a subcontractor in a shop without a layout.
Stations = tuple[str | None, ...]
# A step's times on one machine, each with the workers who may do it so.
Ways = list[tuple[Choice, tuple[str | None, ...]]]


@dataclass(slots=True, eq=False)
class Needs:
    """One step, within its pin. `times` has the quickest processing on each machine."""

    step: Step
    ways: dict[str, Ways]
    times: dict[str, int]
    machines_at: dict[str | None, list[str]]
    pin: Pin | None
    pinned_start: int = 0
    # The quickest processing and the waits of this step and all later ones.
    work_left: int = 0


@dataclass(slots=True, eq=False)
class Routing:
    """`stops` has the stations for each step, and last the depot if the lot must return."""

    lot: Lot
    needs: list[Needs]
    stops: list[Stations]
    pins_ahead: list[int]


# Of a step's machines, those on which it can ever begin.
Usable = Callable[[Step, dict[str, Ways]], dict[str, Ways]]


@collector_paused()
def routings_of(compiled: CompiledShop, usable: Usable) -> list[Routing]:
    """One for each lot of the shop."""
    routings = [_routing(compiled, lot, usable) for lot in compiled.start.lots]
    charging, layout = compiled.charging, compiled.shop.layout
    if charging and layout:
        stations = layout.stations
        onward = {
            a: {b for b in stations if a == b or charging.least_for(a, b) <= charging.range}
            for a in stations
        }
        if any(len(each) < len(stations) for each in onward.values()):
            for routing in routings:
                routing.stops = _within_reach(routing.lot.station or "", routing.stops, onward)
    return routings


def _routing(compiled: CompiledShop, lot: Lot, usable: Usable) -> Routing:
    needs = [_needs(compiled, step, usable) for step in compiled.route(lot)]
    stops: list[Stations] = [tuple(each.machines_at) for each in needs]
    if home := compiled.home(lot):
        stops.append((home,))
    work_left, pins_ahead = 0, [NEVER]
    for each in reversed(needs):
        work_left = each.work_left = work_left + min(each.times.values()) + each.step.wait
        is_pinned = each.pin is not None and each.pin.start is not None
        pins_ahead.append(each.pinned_start if is_pinned else pins_ahead[-1])
    return Routing(lot, needs, stops, pins_ahead[::-1])


def _needs(compiled: CompiledShop, step: Step, usable: Usable) -> Needs:
    shop, ways = compiled.shop, dict[str, Ways]()
    pin = compiled.pins.get(step.key) if compiled.pins else None
    for choice in step.choices:
        workers = choice.workers
        if pin and pin.machine not in (None, choice.machine, shop.group_of.get(choice.machine)):
            continue
        if pin and pin.worker:
            workers = tuple(worker for worker in workers if worker in (None, pin.worker))
        if workers or choice.alone:
            ways.setdefault(choice.machine, []).append((choice, workers))
    if len(ways) > 1:
        ways = usable(step, ways)
    needs = Needs(step, ways, {}, {}, pin, to_ticks(pin.start or 0) if pin else 0)
    for machine, own in ways.items():
        needs.times[machine] = min([choice.processing for choice, _ in own])
        needs.machines_at.setdefault(shop.station_of(machine), []).append(machine)
    return needs


def _within_reach(
    origin: str, stops: list[Stations], onward: dict[str, set[str]]
) -> list[Stations]:
    """Fewer stations, such that a battery lasts from any of one stop to any of the next."""
    viable = [list(stop) for stop in stops]
    for i in reversed(range(len(stops) - 1)):
        viable[i] = [each for each in stops[i] if onward[each or ""].intersection(viable[i + 1])]
    kept: list[list[str | None]] = [[origin]]
    for stop, own in zip(stops, viable, strict=True):
        near: list[str | None] = [each for each in own if each in onward[kept[-1][0] or ""]]
        # An AGV's first charge may still do what none could from a charger.
        kept.append(near[:1] or list(stop))
    for i, stop in enumerate(stops, start=1):
        after = kept[i + 1] if i < len(stops) else []
        kept[i] = [
            each
            for each in stop
            if each in kept[i]
            or (
                all(each in onward[before or ""] for before in kept[i - 1])
                and onward[each or ""].issuperset(after)
            )
        ]
    return [tuple(each) for each in kept[1:]]
