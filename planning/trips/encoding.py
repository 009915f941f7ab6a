"""A schedule's trips as the search's arrays, and back (ticks)."""

import math
from collections.abc import Iterator

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks, to_time
from shoptwin.planning.trips import arrays as a
from shoptwin.planning.trips.arrays import NONE, Fleet, Ints, Tours
from shoptwin.shop.schedule import Charge, Schedule, Trip, errand_order
from shoptwin.twin.policies.plan.tours import possible_stops
from shoptwin.twin.policies.plan.windows import Window, before
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import TripTask, Visit

# How many values one move may change, besides a few for each row.
_LOG = 2000
# In mean trips. With a longer range, a stop that moves with every change would only mislead.
_SHORT_RANGE = 10


class Encoding:
    """The first `errands` rows are the trips and the stated stops, and the AGVs' starts follow.

    No trip back to the depot should end after `finish`.
    """

    def __init__(
        self, script: Script, windows: dict[int, Window], charges: tuple[Charge, ...], finish: int
    ) -> None:
        layout = script.shop.layout
        assert layout is not None
        self._script, self._windows, self._finish, self._layout = script, windows, finish, layout
        self._agvs, self._trips = script.shop.agv_ids, script.trips
        self._row_of = {trip.index: row for row, trip in enumerate(self._trips)}
        self._stated = [
            r for own in possible_stops(script.compiled, charges)[0].values() for r in own
        ]
        charging = script.compiled.charging
        self._places = [s for s, n in charging.places.items() for _ in range(n)] if charging else []
        self.errands = len(self._trips) + len(self._stated)
        self.linked = self.errands + len(self._agvs)
        self.mean_trip = sum(window.length for window in windows.values()) / len(windows)
        self.fleet = self._fleet()

    def tours(self, start: Schedule) -> Tours:
        """With each AGV's trips in the order that they have in `start`. Not yet timed."""
        stated = {(trip.job, trip.lot, trip.op): trip for trip in start.trips}
        given = [stated[self._key(trip)] for trip in self._trips]
        stays = sum(len(self._script.visits_to[s]) + 2 * n for s, n in self._limited())
        rows = np.zeros((self.linked + stays, a.COLUMNS), np.int64)
        unset = [a.BOUND, a.BEGINS, a.ENDS, a.PREVIOUS, a.NEXT, a.PLACE, a.AGV]
        rows[: self.linked, unset], rows[:, a.WEIGHT] = NONE, 1
        rows[: self.linked, [a.DUE, a.FINISH]] = NEVER
        links = self._fill_trips(rows)
        self._fill_stops(rows)
        self._fill_tours(rows, given)
        self._fill_stays(rows, given)
        stops, counts = np.zeros(self.errands, np.int64), np.zeros(6, np.int64)
        stops[: len(self._stated)] = range(len(self._trips), self.errands)
        counts[a.STOPS] = len(self._stated)
        log = np.zeros((4 * self.linked + _LOG, 3), np.int64)
        return Tours(rows, links, stops, log, np.zeros(self.linked, np.int64), counts)

    def errands_of(self, rows: Ints) -> tuple[tuple[Trip, ...], tuple[Charge, ...]]:
        """The trips, and the stops that are not stated."""
        trips, stops, table = list[Trip](), list[Charge](), rows[: self.linked].tolist()
        for head, agv in enumerate(self._agvs, self.errands):
            row = head
            while (row := table[row][a.NEXT]) != NONE:
                if row >= len(self._trips):
                    continue
                trip, own = self._trips[row], table[row]
                if own[a.PLACE] != NONE:
                    since, until = to_time(own[a.SINCE]), to_time(own[a.UNTIL])
                    stops.append(Charge(agv, self._places[own[a.PLACE]], since, until))
                job, lot, op = self._key(trip)
                times = to_time(own[a.START]), to_time(own[a.START] + own[a.LENGTH])
                rank = 0 if own[a.LENGTH] else len(trips)
                trips.append(Trip(job, op, agv, trip.origin, trip.destination, *times, lot, rank))
        return tuple(trips), tuple(stops)

    def _key(self, trip: TripTask) -> tuple[str, int, int]:
        lot = self._script.start.lots[trip.lot]
        return lot.job.id, lot.number, trip.op

    def _limited(self) -> Iterator[tuple[str, int]]:
        """Each station that has a limit, with its places."""
        sizes = self._script.compiled.buffers.items()
        visits = self._script.visits_to
        return ((s, size + 1) for s, size in sizes if size is not None and len(visits[s]) > size)

    def _fleet(self) -> Fleet:
        compiled, layout = self._script.compiled, self._layout
        charging, away = compiled.charging, compiled.agv_absences
        absences = np.zeros((len(self._agvs), max(map(len, away.values()), default=0), 2), np.int64)
        special_until = np.full(len(self._agvs), NONE, np.int64)
        for number, agv in enumerate(self._agvs):
            if spans := away.get(agv):
                absences[number, : len(spans)], special_until[number] = spans, spans[-1][1]
            ends = (to_ticks(row.end) for row in self._stated if row.agv == agv)
            special_until[number] = max([special_until[number], *ends])
        full, time = (charging.range, charging.charge_time) if charging else (1, 1)
        return Fleet(
            np.array(layout.ticks, np.int64),
            np.array(
                [charging.to_charger[s] if charging else 0 for s in layout.stations], np.int64
            ),
            np.array([layout.index[station] for station in self._places], np.int64),
            full,
            float(full // math.gcd(full, time)),
            float(time // math.gcd(full, time)),
            full < _SHORT_RANGE * self.mean_trip,
            absences,
            special_until,
        )

    def _fill_trips(self, rows: Ints) -> Ints:
        """Returns the links between trips that follow each other at once, as in an assembly."""
        script, index, links = self._script, self._layout.index, list[int]()
        awaited = [
            [
                self._row_of[each.index]
                for each in before(script, trip)
                if each.index in self._row_of
            ]
            for trip in self._trips
        ]
        followers: list[list[int]] = [[] for _ in self._trips]
        for row, own in enumerate(awaited):
            for earlier in own:
                followers[earlier].append(row)
        for row, trip in enumerate(self._trips):
            own, (opens, closes, length, _, due) = rows[row], self._windows[trip.index]
            own[a.ORIGIN], own[a.DESTINATION] = index[trip.origin], index[trip.destination]
            own[a.LENGTH], own[a.DRIVING] = length, length - script.compiled.handling
            own[a.OPENS] = own[a.START] = opens
            own[a.LATEST], own[a.DUE] = max(opens, closes - length), max(opens, due - length)
            if closes >= NEVER:
                own[a.FINISH] = max(opens, self._finish - length)
            own[a.AWAITED], own[a.FOLLOWERS] = len(links), len(links) + len(awaited[row])
            links += (*awaited[row], *followers[row])
            own[a.LINKS_END] = len(links)
        return np.array(links, np.int64)

    def _fill_stops(self, rows: Ints) -> None:
        free = [0] * len(self._places)
        by_start = sorted(enumerate(self._stated, len(self._trips)), key=lambda pair: pair[1].start)
        for row, stop in by_start:
            own, start, end = rows[row], to_ticks(stop.start), to_ticks(stop.end)
            there = (k for k, station in enumerate(self._places) if station == stop.station)
            place = min(there, key=free.__getitem__)
            own[[a.ORIGIN, a.DESTINATION]] = self._layout.index[stop.station]
            own[[a.OPENS, a.LATEST, a.START, a.SINCE]] = start
            own[a.LENGTH], own[a.BOUND] = end - start, self._agvs.index(stop.agv)
            own[a.PLACE], own[a.UNTIL], free[place] = place, end, end

    def _fill_tours(self, rows: Ints, given: list[Trip]) -> None:
        start, last = self._script.start, dict[str, int]()
        for number, agv in enumerate(self._agvs):
            own = rows[last.setdefault(agv, self.errands + number)]
            own[a.DESTINATION] = self._layout.index[start.agv_station[agv]]
            own[[a.OPENS, a.LATEST, a.START]] = start.agv_free[agv]
            own[[a.TOUR, a.AGV]] = number
            own[a.CHARGE] = self._script.compiled.first_charge.get(agv, 0)
        errands: list[tuple[int, Trip | Charge]] = [*enumerate(given)]
        errands += enumerate(self._stated, len(given))
        for row, errand in sorted(errands, key=lambda pair: errand_order(pair[1])):
            previous, last[errand.agv] = last[errand.agv], row
            rows[previous, a.NEXT], rows[row, a.PREVIOUS] = row, previous
            rows[row, a.TOUR], rows[row, a.FILLS] = rows[previous, a.TOUR], 1

    def _fill_stays(self, rows: Ints, given: list[Trip]) -> None:
        """Each place's chain begins and ends with a stay of no lot. A lot takes the first free."""
        row = self.linked
        for number, (station, places) in enumerate(self._limited(), 1):
            visits = self._script.visits_to[station]
            own = rows[row : row + len(visits) + 2 * places]
            own[:, [a.BRINGER, a.FETCHER, a.AHEAD, a.BEHIND]], own[:, a.STATION] = NONE, -number
            ends = [(NONE, row + place) for place in range(places)]
            for stay, visit in enumerate([*visits, *[None] * places], row + places):
                ahead = ends.pop(ends.index(min(ends)))[1]
                rows[ahead, a.BEHIND], rows[stay, a.AHEAD] = stay, ahead
                if visit:
                    ends.append((self._fill_stay(rows, stay, visit, given), stay))
            row += len(own)

    def _fill_stay(self, rows: Ints, stay: int, visit: Visit, given: list[Trip]) -> int:
        """Returns when it ends with the given trips."""
        script = self._script
        if not visit.resident:
            bringer = self._row_of[script.tasks[visit.works[0]].after]
            rows[stay, a.BRINGER], rows[bringer, a.BEGINS] = bringer, stay
        if visit.exit != NONE:
            fetcher = self._row_of[visit.exit]
            rows[stay, a.FETCHER], rows[fetcher, a.ENDS] = fetcher, stay
            return to_ticks(given[fetcher].start)
        gone = script.start.lots[visit.lot].ready
        if visit.works and (work := script.tasks[visit.works[-1]]).row:
            gone = to_ticks(work.row.end) + work.wait
        rows[stay, a.GONE] = gone
        return gone
