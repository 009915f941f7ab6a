"""Where a lot goes for a step that several stations can do: where it should be done first."""

from collections.abc import Iterable

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.policies.rules.lots import FloorLot
from shoptwin.twin.policies.rules.moments import Moments
from shoptwin.twin.policies.rules.places import Places
from shoptwin.twin.policies.rules.routings import Stations


class StationChoice:
    """The estimate is the trip, the next opening, the work already bound there and the step."""

    def __init__(self, compiled: CompiledShop, places: Places, moments: Moments) -> None:
        self._compiled, self._places, self._moments = compiled, places, moments
        # Otherwise a lot stands in the queues of all its machines, and nothing is chosen ahead.
        self.counts_work = bool(compiled.shop.layout or places.doors)
        self._work_bound = dict.fromkeys(compiled.buffers, 0)
        self._bound: dict[FloorLot, tuple[str, int]] = {}
        self._hours: dict[str, set[Calendar]] = {}

    def best(self, lot: FloorLot, stations: Stations, now: int) -> tuple[str | None] | None:
        """The best of them that admits the lot, or None if it must wait."""
        if self._places.doors and not any(self._places.admits(lot, each) for each in stations):
            return None
        if len(stations) == 1:
            return (stations[0],)
        needs, ranked = lot.needs, []
        for number, station in enumerate(stations):
            machines = needs.machines_at[station]
            opens = self._opens(machines, now)
            arrives = now + self._compiled.trip(lot.station, station)
            queue = self._work_bound[station or ""] // len(machines)
            end = max(arrives, opens) + queue + needs.times[machines[0]]
            ranked.append((end, number, opens, station))
        ranked.sort()
        for _, _, opens, station in ranked:
            if opens > ranked[0][0]:
                # Waiting for room at the best one beats a station that is closed for so long.
                self._moments.at(opens)
            elif self._places.admits(lot, station):
                return (station,)
        return None

    def bind(self, lot: FloorLot, station: str) -> None:
        """The lot's next step counts as work for that station, until `unbind`."""
        if lot not in self._bound:
            time = lot.needs.times[lot.needs.machines_at[station][0]]
            self._bound[lot] = station, time
            self._work_bound[station] += time

    def unbind(self, lot: FloorLot) -> None:
        station, time = self._bound.pop(lot)
        self._work_bound[station] -= time

    def _opens(self, machines: Iterable[str], now: int) -> int:
        """When one of the machines is next open with a worker."""
        shop, calendars = self._compiled.shop, self._compiled.calendars
        if calendars.always_open:
            return now
        opens = NEVER
        for machine in machines:
            if machine not in self._hours:
                crew = shop.crews[shop.group_of[machine]] or (None,)
                self._hours[machine] = {calendars.of(machine, worker) for worker in crew}
            opens = min(opens, *(hours.window(now)[0] for hours in self._hours[machine]))
        return opens
