"""Keeping a run of the order book as a schedule."""

from dataclasses import replace

from shoptwin.base.ticks import to_time
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.routes import route_of
from shoptwin.shop.schedule import Assignment, Charge, Route, Schedule, Spell, Trip
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.mechanics.recorder import Carrying, Driven, Worked
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.running.tally import Tally
from shoptwin.twin.tasks import WorkTask


class Rows(Tally):
    def __init__(self, compiled: CompiledShop) -> None:
        super().__init__(compiled)
        self._lots = compiled.start.lots
        self._operations, self._trips, self._charges = (
            list[Assignment](),
            list[Trip](),
            list[Charge](),
        )
        self._spells: dict[WorkTask, list[Spell]] = {}
        # Each AGV's stops since its last trip. Those after the very last serve nothing.
        self._stops: dict[str, list[Charge]] = {agv: [] for agv in compiled.shop.agv_ids}

    def schedule(self) -> Schedule:
        """Without its objectives."""
        return Schedule(tuple(self._operations), tuple(self._trips), charges=tuple(self._charges))

    def spell_began(self, work: WorkTask, spell: Worked) -> None:
        super().spell_began(work, spell)
        spells, (start, end) = self._spells.setdefault(work, []), map(to_time, spell.span)
        # A worker whom nobody relieved goes on with the same spell.
        goes_on = spells and spells[-1].worker == spell.worker
        spells.append(Spell(spell.worker, spells.pop().start if goes_on else start, end))

    def work_ended(self, working: Working, end: int) -> None:
        super().work_ended(working, end)
        work, start = working.work, working.phases[0][1]
        lot, spells = work.step.lot, self._spells.pop(work, ())
        row = Assignment(
            lot.job.id,
            work.op,
            work.machine,
            to_time(start),
            to_time(end),
            work.worker,
            lot.number,
            to_time(work.setup) if work.setup else None,
            work.index if start == end else 0,
        )
        is_usual = len(spells) < 2 and work.step.attended is None
        self._operations.append(row if is_usual else row.with_spells(tuple(spells)))

    def trip_ended(self, carrying: Carrying, end: int) -> None:
        super().trip_ended(carrying, end)
        trip, start = carrying.trip, carrying.start
        lot, times = self._lots[trip.lot], (to_time(start), to_time(end))
        self._trips.append(
            Trip(
                *(lot.job.id, trip.op, trip.agv, trip.origin, trip.destination, *times, lot.number),
                rank=trip.index if start == end else 0,
                route=_route(carrying.drive),
                approach=_route(carrying.approach[-1].drive),
            )
        )
        self._charges += self._stops[trip.agv]
        self._stops[trip.agv].clear()

    def stop_ended(self, agv: str, stop: Driven) -> None:
        super().stop_ended(agv, stop)
        stops, (_, start, end) = self._stops[agv], stop.phases[-1]
        row = Charge(agv, stop.leg.destination, to_time(start), to_time(end), _route(stop.drive))
        if stop.leg.origin != stop.leg.destination:
            stops.append(row)
        elif stops and stops[-1].start == stops[-1].end:
            # It drove here, and now charges.
            stops[-1] = replace(row, approach=stops[-1].approach)
        elif start < end:
            stops.append(row)


def _route(drive: Drive | None) -> Route | None:
    return route_of(drive.hops()) if drive else None
