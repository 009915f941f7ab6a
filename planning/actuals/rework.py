"""Steps that are done again. Each pass of a lot is a round of reports of its own."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise

from shoptwin.base.errors import Fault, InputError
from shoptwin.shop.actuals import Event
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Progress, Shop
from shoptwin.shop.schedule import Assignment
from shoptwin.shop.start import tidy

_LAST = ("finished", "cancelled")


@dataclass
class Round:
    """Reports, and the steps that are to be done again after them."""

    events: list[Event] = field(default_factory=list)
    reworks: list[Event] = field(default_factory=list)


def rounds_of(shop: Shop, events: list[Event]) -> list[Round]:
    """One round, unless some step is done again. Passes that the progress has are left out."""
    by_lot: dict[tuple[str | None, int], list[Event]] = defaultdict(list)
    for event in events:
        if event.op is not None:
            by_lot[event.job, event.lot or 1].append(event)
    rows = (shop.progress or Progress(at=0)).operations
    passes = {
        key: _new_passes(split, [row for row in rows if (row.job, row.lot) == key])
        for key, own in by_lot.items()
        if (split := _passes(own))[1:]
    }
    if not passes:
        return [Round(events)]
    rounds = [Round() for _ in range(max(map(len, passes.values())))]
    for event in events:
        if event.op is None or (event.job, event.lot or 1) not in passes:
            rounds[-1 if event.event in _LAST else 0].events.append(event)
    for own in passes.values():
        for each, one in zip(rounds, own, strict=False):
            each.events += one.events
            each.reworks += one.reworks
    return rounds


def _passes(events: list[Event]) -> list[Round]:
    """A pass ends at a `rework`, or where a step that is done begins once more."""
    if all(event.start is not None for event in events):
        events = sorted(events, key=lambda event: event.start or 0)
    passes = [Round()]
    for event in events:
        done = next((e for e in passes[-1].events if _repeats(event, e)), None)
        if done or event.event == "rework":
            # An implied one carries the start of the pass that it ends.
            start = done.start if done else None
            pieces = None if done else event.pieces
            passes[-1].reworks.append(
                Event(
                    "rework",
                    event.job,
                    event.lot,
                    event.op,
                    start=start,
                    pieces=pieces,
                    place=event.place,
                )
            )
            passes.append(Round())
        if event.event != "rework":
            passes[-1].events.append(event)
    return passes


def _repeats(event: Event, earlier: Event) -> bool:
    if earlier.event != "done" or event.op != earlier.op or event == earlier:
        return False
    timed = earlier.end is not None and event.start is not None and event.start >= earlier.end
    return timed and event.event in ("done", "running", "stopped")


def _new_passes(passes: list[Round], rows: list[Assignment]) -> list[Round]:
    """A table that is kept and added to tells of old passes again."""
    archived = Counter(row.op for row in rows if row.redone)
    new, carried = list[Round](), list[Event]()
    for one, later in pairwise(passes):
        (rework,) = one.reworks
        op = rework.op or 0
        begun = any(row.op >= op and not row.redone for row in rows)
        known = not begun or any((event.op or 0) >= op for event in later.events)
        if rework.start is not None:
            known = any(row.redone and (row.op, row.start) == (op, rework.start) for row in rows)
        if known and archived[op] and not new:
            archived[op] -= 1
            carried += (event for event in one.events if (event.op or 0) < op)
        else:
            new.append(Round([*carried, *one.events], one.reworks))
            carried = []
    return [*new, Round([*carried, *passes[-1].events])]


def with_rework(shop: Shop, reworks: list[Event]) -> Shop:
    """The shop in which these steps, and the later ones of their lots, are to do again."""
    past, lots, faults = shop.progress, compile_shop(shop).lot_by_key, list[Fault]()
    assert past is not None
    operations, trips = list(past.operations), list(past.trips)
    for event in reworks:
        key, op = (event.job or "", event.lot or 1), event.op or 0
        own = [
            i
            for i, row in enumerate(operations)
            if (row.job, row.lot) == key and row.op >= op and not row.redone
        ]
        done = next(
            (i for i in own if operations[i].op == op and operations[i].pieces is None), None
        )
        lot, cause = lots.get(key), ""
        if done is None:
            cause = "it is not done yet."
        elif any(operations[i].end > past.at for i in own):
            cause = 'work on the lot is running. Report that as "done" or "stopped" first.'
        elif lot is None:
            cause = "no piece of its lot is left. Add an order like it."
        elif not 0 < (event.pieces if event.pieces is not None else lot.quantity) <= lot.quantity:
            cause = f"its lot holds {lot.quantity} pieces, not {event.pieces}."
        if cause or lot is None:
            faults.append(
                event.fault(f"{step_label(shop, key[0], op, key[1])} cannot be done again: {cause}")
            )
            continue
        kept = tidy(lot.quantity - (event.pieces or lot.quantity)) or None
        for i in own:
            operations[i] = replace(operations[i], redone=True, pieces=kept if i == done else None)
        trips = [
            replace(t, redone=True) if (t.job, t.lot) == key and t.op >= op else t for t in trips
        ]
    if faults:
        raise InputError(faults)
    return replace(shop, progress=replace(past, operations=tuple(operations), trips=tuple(trips)))
