"""Workers' stretches of work between rests, from the spells of a schedule's rows."""

from collections import defaultdict
from collections.abc import Iterable

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Spell
from shoptwin.shop.spans import Span

Stretches = dict[str, list[Span]]


def stretches_of(
    shop: Shop, calendars: Calendars, rows: Iterable[Assignment], overtime: Iterable[Spell] = ()
) -> Stretches:
    """Each worker's stretches in ticks. Gaps and pauses shorter than `min_rest` count as work."""
    worked: Stretches = defaultdict(list)
    for spell in overtime:
        worked[spell.worker].append((to_ticks(spell.start), to_ticks(spell.end)))
    for row in rows:
        for spell in row.spells:
            if spell.worker in shop.worker_by_id and row.machine in shop.singles:
                start, end = to_ticks(spell.start), to_ticks(spell.end)
                spans = calendars.of(row.machine, spell.worker).open_between(start, end)
                worked[spell.worker] += spans or [(start, max(start, end))]
    min_rest = to_ticks(shop.rules.min_rest)
    result: Stretches = {}
    for worker in shop.workers:
        joined = result[worker.id] = []
        for start, end in sorted(worked[worker.id]):
            if joined and start - joined[-1][1] < min_rest:
                joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
            else:
                joined.append((start, end))
    return result


def longest_after(stretches: Stretches, now: int) -> int:
    """After a replan, stretches that were over by then no longer count."""
    return max((b - a for spans in stretches.values() for a, b in spans if b > now), default=0)
