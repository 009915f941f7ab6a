"""Reports that cannot both be true. Times guessed from the plan never count as a clash."""

from collections import defaultdict

from shoptwin.base.ticks import to_ticks
from shoptwin.planning.actuals.lot_history import Entry, LotHistory
from shoptwin.planning.actuals.times import Clock, Resource, resources, stated
from shoptwin.shop.actuals import Event

Held = tuple[int, int, LotHistory, Entry]


def find_clashes(histories: list[LotHistory], events: list[Event], clock: Clock) -> None:
    held: dict[Resource, list[Held]] = defaultdict(list)
    for history in histories:
        for entry in history.entries:
            if span := _certain_span(entry, clock.now):
                for resource in resources(entry):
                    held[resource].append((*span, history, entry))
                # Only the first spell is reported; later ones follow from the plan.
                for spell in () if entry.plain else entry.spells[:1]:
                    since, until = max(span[0], to_ticks(spell.start)), to_ticks(spell.end)
                    if since < until:
                        held["worker", spell.worker].append(
                            (since, min(until, span[1]), history, entry)
                        )
    for resource, spans in held.items():
        _find_overlaps(resource, sorted(spans, key=lambda span: span[:2]), clock)
    for event in events:
        if event.event == "down" and event.machine:
            for single in clock.shop.members.get(event.machine, (event.machine,)):
                _find_work_while_away(event, held["machine", single], clock)
        elif event.event == "absent" and event.worker:
            _find_work_while_away(event, held["worker", event.worker], clock)


def _certain_span(entry: Entry, now: int) -> tuple[int, int] | None:
    start, end = stated(entry)
    if entry.kind == "running" or entry.end > now:
        return now if start is None else start, max(entry.end, now + 1)
    return None if start is None or end is None else (start, end)


def _find_overlaps(resource: Resource, spans: list[Held], clock: Clock) -> None:
    longest = None
    for span in spans:
        start, end, history, entry = span
        if longest and start < longest[1]:
            history.fault(
                entry,
                f"and {longest[2].label(longest[3].op)} both hold {' '.join(resource)} at "
                f"{clock.shown(start)}.",
            )
        if not longest or end > longest[1]:
            longest = span


def _find_work_while_away(away: Event, spans: list[Held], clock: Clock) -> None:
    """A step may pause over an absence, but neither start nor be completed inside it."""
    leaves = clock.now if away.start is None else to_ticks(away.start)
    for _, until, history, entry in spans:
        start, end = stated(entry)
        end = end if end == until or entry.plain else None
        for verb, time in (("starts", start), ("ends", None if entry.kind == "stopped" else end)):
            if time is not None and leaves < time < to_ticks(away.end or 0):
                who = f"{away.machine or away.worker} is {away.event}"
                history.fault(entry, f"{verb} at {clock.shown(time)}, while {who} ({away.place}).")
