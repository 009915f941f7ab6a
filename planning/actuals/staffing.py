"""Who worked on a step when, where it runs unattended or changes hands (ticks)."""

from collections import defaultdict
from typing import NamedTuple

from shoptwin.base.ticks import NEVER, to_ticks, to_time
from shoptwin.planning.actuals.lot_history import Entry, LotHistory
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.schedule import Assignment, Spell
from shoptwin.shop.steps import Phases


class Turn(NamedTuple):
    worker: str
    since: int
    until: int = NEVER


class Staffing:
    """Handovers are as planned where they still fit. A running step may need further ones."""

    def __init__(self, compiled: CompiledShop, planned_hours: Calendars, now: int) -> None:
        self.compiled, self.planned_hours, self.now = compiled, planned_hours, now
        # Until when each running step holds each worker.
        self.booked: dict[str, dict[Entry, int]] = defaultdict(dict)

    def book(self, entry: Entry) -> None:
        planned = entry.row.spells if isinstance(entry.row, Assignment) else ()
        for spell in entry.spells or planned:
            self.booked[spell.worker][entry] = to_ticks(spell.end)

    def of(self, history: LotHistory, entry: Entry) -> "Manning":
        return Manning(self, history, entry)


class Manning:
    """One entry's workers. Its start must be settled."""

    def __init__(self, staffing: Staffing, history: LotHistory, entry: Entry) -> None:
        self._staffing, self._history, self._entry = staffing, history, entry
        self._calendars = staffing.compiled.calendars
        self._step = history.step(entry.op, history.gone if entry.kind == "stopped" else None)
        row = entry.row
        self._row = row if isinstance(row, Assignment) and row.machine == entry.station else None
        self._turns = self._known_turns()

    def end(self) -> int:
        """When a running step is over, if nothing more goes wrong."""
        return self._walk(None)[1]

    def spells(self) -> tuple[Spell, ...]:
        """Once the entry's end is settled too."""
        turns = self._walk(self._entry.end)[0]
        return tuple(
            Spell(worker, to_time(since), to_time(until)) for worker, since, until in turns
        )

    def _known_turns(self) -> list[Turn]:
        entry, row, worker = self._entry, self._row, self._entry.worker
        if worker is None or not self._step.needs_worker(self._phases(worker).setup):
            return []
        planned = (
            [Turn(s.worker, to_ticks(s.start), to_ticks(s.end)) for s in row.spells] if row else []
        )
        if planned and worker not in (turn.worker for turn in planned):
            planned = self._taken_over(planned[0].worker, worker)
        turns = [turn for turn in planned[:-1] if turn.until > entry.start] + planned[-1:]
        for k, turn in enumerate(turns):
            if k and turn.since >= self._staffing.now and not self._is_in(turn.worker, turn.since):
                del turns[k:]
                break
        if len(turns) < 2:
            return [
                Turn(turns[0].worker if turns and not self._said(worker) else worker, entry.start)
            ]
        turns[0], turns[-1] = turns[0]._replace(since=entry.start), turns[-1]._replace(until=NEVER)
        return turns

    def _said(self, worker: str) -> bool:
        """Whether the report names a worker who was in when the step began, or one not planned."""
        named = self._entry.event is not None and self._entry.event.worker == worker
        return named and not (self._row and self._row.worker == worker and self._row.spells[1:])

    def _taken_over(self, planned: str, reported: str) -> list[Turn]:
        """Someone who was not in at the start has the step from the worker who was to begin it."""
        start, machine = self._entry.start, self._entry.station
        if not self._staffing.compiled.handover or self._is_in(reported, start):
            return []
        comes = self._calendars.of(machine, reported).window(start)[0]
        spans = self._calendars.of(machine, planned).open_between(start, comes)
        if not spans or spans[0][0] > start or comes > self._staffing.now:
            return []
        return [Turn(planned, start, spans[-1][1]), Turn(reported, comes)]

    def _is_in(self, worker: str, moment: int) -> bool:
        return self._calendars.of(self._entry.station, worker).window(moment)[0] == moment

    def _phases(self, worker: str | None) -> Phases:
        choice, row = self._step.choice(self._entry.station, worker), self._row
        assert choice is not None
        planned = self._step.choice(row.machine, row.worker) if row else None
        if row is None or planned is None:
            return self._step.phases(choice.setup, choice.processing)
        # The plan's set-up is the changeover, and the step's own unless another lot spared it.
        setup = to_ticks(row.setup or 0)
        if setup >= planned.setup and (planned.setup or self._history.lot == 1):
            setup += choice.setup - planned.setup
        return self._step.phases(setup, choice.processing)

    def _recounted(self, worker: str | None) -> Phases | None:
        """What is left now, by the pieces that are reported made."""
        entry, history = self._entry, self._history
        if entry.kind != "running" or entry.event is None or entry.event.pieces is None:
            return None
        rest = history.step(entry.op, max(entry.pieces, history.made(entry.op)))
        whole, left = self._phases(worker), rest.processing(entry.station, worker) or 0
        return Phases(0, max(0, left - whole.unattended), min(left, whole.unattended))

    def _walk(self, end: int | None) -> tuple[list[Turn], int]:
        entry, now, worked = self._entry, self._staffing.now, list[Turn]()
        machine, turns = self._calendars.of(entry.station, None), self._turns
        if not turns:
            left = self._recounted(entry.worker)
            return [], machine.end_of(
                now if left else entry.start, sum(left or self._phases(entry.worker))
            )
        left = whole = self._phases(turns[0].worker)
        counted = False
        # A relief that is found on the way joins the list.
        for k, (worker, since, until) in enumerate(turns):
            hours, own = self._calendars.of(entry.station, worker), self._phases(worker)
            left, whole, moment = left.at_pace(whole, own), own, since
            if not counted and until > now and (recounted := self._recounted(worker)):
                left, moment, counted = recounted, max(since, now), True
            finish = hours.end_of(moment, left.manned)
            if end is not None:
                finish = end if self._step.attended is None else min(finish, end)
            elif until == NEVER and (relief := self._relief(worker, moment, finish)):
                until = relief[0]
                turns[k:] = Turn(worker, since, until), relief[1]
            if finish <= until or (end is not None and turns[k + 1].since >= end):
                worked.append(Turn(worker, since, finish))
                break
            worked.append(Turn(worker, since, until))
            left = left.after(sum(b - a for a, b in hours.open_between(moment, until)))
        return worked, machine.end_of(finish, left.unattended)

    def _relief(self, worker: str, moment: int, finish: int) -> tuple[int, Turn] | None:
        """When the worker leaves the step in a way that the plan did not foresee, and to whom."""
        staffing, entry, compiled = self._staffing, self._entry, self._staffing.compiled
        if not compiled.handover:
            return None
        hours, own = self._calendars.of(entry.station, worker), self._calendars.workers[worker]
        last = self._row.spells[-1] if self._row and self._row.spells else None
        since = max(moment, staffing.now)
        for closes, back in hours.closed_between(since, finish):
            foreseen = last and last.worker == worker and closes < to_ticks(last.end)
            if (
                foreseen
                and staffing.planned_hours.of(entry.station, worker).window(closes)[0] == back
            ):
                continue
            if own.window(closes)[0] <= closes + compiled.longest_break:
                continue
            offers = [
                Turn(other, self._calendars.of(machine, other).window(self._free(other, closes))[0])
                for (machine, other), _ in self._step.pairs()
                if machine == entry.station and other and other != worker
            ]
            first = min(offers, key=lambda turn: turn.since, default=None)
            if first and first.since < back and (self._step.pausable or first.since == closes):
                worked = hours.open_between(moment, closes)
                return (worked[-1][1] if worked else moment), first
        return None

    def _free(self, worker: str, since: int) -> int:
        held = self._staffing.booked[worker].items()
        return max([since, *(until for entry, until in held if entry is not self._entry)])
