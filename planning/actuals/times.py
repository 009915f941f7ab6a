"""When each entry of a history took place. Reported times stand; the plan's give way to them."""

from collections import defaultdict
from itertools import pairwise

from shoptwin.base.ticks import NEVER, to_ticks, to_time
from shoptwin.planning.actuals.lot_history import Entry, LotHistory
from shoptwin.planning.actuals.staffing import Manning, Staffing
from shoptwin.shop.actuals import Event
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import moment
from shoptwin.shop.model import OUTSIDE, Shop
from shoptwin.shop.schedule import Assignment, Spell, Trip

Resource = tuple[str, str]


def stated(entry: Entry) -> tuple[int | None, int | None]:
    start, end = (entry.event.start, entry.event.end) if entry.event else (None, None)
    return None if start is None else to_ticks(start), None if end is None else to_ticks(end)


def resources(entry: Entry) -> list[Resource]:
    """What it holds from start to end."""
    if entry.kind == "moved":
        return [("AGV", entry.agv)]
    if entry.station == OUTSIDE:
        return []
    whole = entry.worker if entry.plain else None
    return [("machine", entry.station)] + ([("worker", whole)] if whole else [])


def _known(entry: Entry) -> tuple[int | None, ...]:
    return (*stated(entry), to_ticks(entry.row.start) if entry.row and entry.recorded else None)


def _staff(entry: Entry, manning: Manning | None) -> None:
    if manning:
        entry.spells = manning.spells()
        entry.worker = entry.spells[0].worker if entry.spells else entry.worker
    elif entry.worker:
        entry.spells = (Spell(entry.worker, to_time(entry.start), to_time(entry.end)),)


class Clock:
    """`before` is the shop as it was planned, `shop` the one with the new absences."""

    def __init__(self, before: Shop, shop: Shop, at: float) -> None:
        self.shop, self.now = shop, to_ticks(at)
        self._compiled = compile_shop(shop)
        self._planned_hours, self._hours = compile_shop(before).calendars, self._compiled.calendars

    def shown(self, ticks: int) -> str:
        return moment(self.shop, to_time(ticks))

    def settle(self, histories: list[LotHistory]) -> None:
        # What is done on a machine, or by a worker, came before what is running there.
        taken_from: dict[Resource, int] = defaultdict(lambda: self.now)
        running = [(s, e) for s in histories for e in s.entries if e.kind == "running"]
        for _, entry in running:
            if (start := stated(entry)[0]) is not None:
                taken_from.update(dict.fromkeys(resources(entry), start))
        for history in histories:
            if self._in_order(history):
                self._settle_history(history, taken_from)
        free_from: dict[Resource, int] = defaultdict(lambda: -NEVER)
        for entry in (e for s in histories for e in s.entries if e.kind in ("done", "stopped")):
            free_from.update({r: max(free_from[r], entry.end) for r in resources(entry)})
        staffing = Staffing(self._compiled, self._planned_hours, self.now)
        for history in histories:
            for entry in (e for e in history.entries if e.kind in ("done", "stopped")):
                _staff(entry, None if entry.plain else staffing.of(history, entry))
        for _, entry in running:
            staffing.book(entry)
        for history, entry in running:
            if stated(entry)[0] is None and not entry.recorded:
                entry.start = max([entry.start, *(free_from[r] for r in resources(entry))])
            manning = None if entry.plain else staffing.of(history, entry)
            self._settle_running(history, entry, manning)
            _staff(entry, manning)
            staffing.book(entry)

    def _in_order(self, history: LotHistory) -> bool:
        known, faults_before = [], len(history.faults)
        for entry in history.entries:
            start, end = stated(entry)
            open_ended = entry.kind in ("running", "moved") and entry is history.entries[-1]
            for verb, time in (("starts", start), ("ends", end)):
                if time is None:
                    continue
                known.append((time, verb, entry))
                if time > self.now and not (open_ended and verb == "ends"):
                    history.fault(
                        entry, f"{verb} at {self.shown(time)}, after the time of the replan."
                    )
        for (time, verb, entry), (later, _, after) in pairwise(known):
            if later < time:
                step = history.job.step_id(entry.op)
                what = f"{'the trip to ' if entry.kind == 'moved' else ''}step {step}"
                cause = f"is at {self.shown(later)}, before {what} {verb} at {self.shown(time)}."
                history.fault(after, cause)
        return len(history.faults) == faults_before

    def _settle_history(self, history: LotHistory, taken_from: dict[Resource, int]) -> None:
        # Nothing is guessed to lie before time 0, unless something later is reported there.
        floors = [min([0, *(t for e in history.entries for t in _known(e) if t is not None)])]
        for entry in history.entries:
            if history.redone and not entry.recorded:
                floors[-1] = max(floors[-1], min(self.now, to_ticks(history.redone[-1].end)))
            floors.append(max([floors[-1], *(time for time in stated(entry) if time is not None)]))
        limit = self.now
        for entry, floor in reversed(list(zip(history.entries, floors, strict=False))):
            (start, end), length = stated(entry), self._length(history, entry)
            guess = to_ticks(entry.row.start) if entry.row else NEVER
            guess = guess if start is None else start
            if entry.kind == "running":
                entry.start = limit = max(floor, min(guess, limit))
                continue
            if (
                end is None
                and entry.kind == "moved"
                and entry is history.entries[-1]
                and guess <= limit
            ):
                end = max(floor, guess) + length
            elif end is None:
                free_until = min([limit, *(taken_from[r] for r in resources(entry))])
                end = max(floor, floor if start is None else start, min(guess + length, free_until))
            if start is None:
                start = guess if entry.kind == "stopped" and guess <= end else end - length
                start = max(floor, min(start, limit))
            entry.start, entry.end, limit = start, end, start

    def _length(self, history: LotHistory, entry: Entry) -> int:
        """From start to end, pauses included."""
        row = entry.row
        as_planned = isinstance(row, Trip) and (
            entry.recorded
            or (row.route and (row.origin, row.destination) == (entry.origin, entry.station))
        )
        if entry.kind == "moved" and not as_planned:
            return self._compiled.trip(entry.origin, entry.station)
        if entry.row is None:
            return self._work(history, entry)
        return to_ticks(entry.row.end) - to_ticks(entry.row.start)

    def _work(self, history: LotHistory, entry: Entry) -> int:
        """The open time that the entry takes from its start."""
        row, as_planned = entry.row, entry.recorded or not history.scrap
        if (
            as_planned
            and isinstance(row, Assignment)
            and (row.machine, row.worker)
            == (
                entry.station,
                entry.worker,
            )
        ):
            hours = self._planned_hours.of(row.machine, row.worker)
            return sum(b - a for a, b in hours.open_between(to_ticks(row.start), to_ticks(row.end)))
        choice = history.step(entry.op).choice(entry.station, entry.worker)
        return choice.setup + choice.processing if choice else 0

    def _settle_running(self, history: LotHistory, entry: Entry, manning: Manning | None) -> None:
        event, hours = entry.event, self._hours.of(entry.station, entry.worker)
        if (end := stated(entry)[1]) is not None:
            if end <= self.now:
                history.fault(entry, f'is running, yet ends at {self.shown(end)}. Is it "done"?')
        elif event and event.pieces is not None:
            rest = history.step(entry.op, max(entry.pieces, history.made(entry.op)))
            left = rest.processing(entry.station, entry.worker) or 0
            end = manning.end() if manning else hours.end_of(self.now, left)
        else:
            end = (
                manning.end() if manning else hours.end_of(entry.start, self._work(history, entry))
            )
            end = end if event or not entry.row else max(end, to_ticks(entry.row.end))
            if end <= self.now and event:
                self._remark_on_overdue(history, entry, event)
        entry.end = max(end, self.now) if event else end
        if not event and end <= self.now:
            entry.kind = "done"
        pausable = history.job.operations[entry.op - 1].pausable
        if not pausable and stated(entry)[1] is None and self._pauses(entry, manning):
            history.fault(
                entry,
                "is not pausable, but its machine or worker is away before it can end. "
                'Report it as "stopped", or give its end.',
            )

    def _pauses(self, entry: Entry, manning: Manning | None) -> bool:
        held = [(None if manning else entry.worker, entry.start, entry.end)]
        for spell in manning.spells() if manning else ():
            held.append((spell.worker, to_ticks(spell.start), to_ticks(spell.end)))
        return any(
            self._hours.of(entry.station, worker).closed_between(max(since, self.now), until)
            for worker, since, until in held
        )

    def _remark_on_overdue(self, history: LotHistory, entry: Entry, event: Event) -> None:
        cause = (
            f"{history.label(entry.op)} should have ended by now, and is taken to end at "
            f"{self.shown(self.now)}. Give its end or the pieces made for a better estimate."
        )
        history.remarks.add(event.fault(cause))
