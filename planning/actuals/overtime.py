"""Work outside the working hours, and work limits that are already broken."""

from collections.abc import Iterable, Iterator

from shoptwin.base.ticks import SECONDS_PER_UNIT, to_ticks, to_time
from shoptwin.planning.actuals.lot_history import Entry, LotHistory
from shoptwin.planning.actuals.times import stated
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import duration, moment
from shoptwin.shop.model import Progress, Shop
from shoptwin.shop.schedule import Spell

# A step may overrun its time by its own length, or by this many hours, and still be believed.
_HOURS_LATE = 4


def overtime_of(shop: Shop, histories: Iterable[LotHistory]) -> tuple[Spell, ...]:
    """A reported start or end outside the hours was worked up to them. Pauses between were kept."""
    earlier = shop.progress.overtime if shop.progress else ()
    found, starts, ends = list[Spell](), set[tuple[str, float]](), set[tuple[str, float]]()
    for history in histories:
        spells = [s for row in history.redone for s in getattr(row, "spells", ())]
        for entry in history.entries:
            spells += entry.spells
            if entry.event and entry.spells:
                found += _edges(history, entry)
        starts |= {(spell.worker, spell.start) for spell in spells}
        ends |= {(spell.worker, spell.end) for spell in spells}
    found += (s for s in earlier if (s.worker, s.start) in starts or (s.worker, s.end) in ends)
    return tuple(sorted(set(found)))


def _edges(history: LotHistory, entry: Entry) -> Iterator[Spell]:
    shop, (start, end) = history.shop, stated(entry)
    for spell, at_start in ((entry.spells[0], True), (entry.spells[-1], False)):
        since, until = to_ticks(spell.start), to_ticks(spell.end)
        if (since != start) if at_start else (until != end):
            continue
        closed = (
            compile_shop(shop)
            .calendars.of(entry.station, spell.worker)
            .closed_between(since, until)
        )
        if not closed or (closed[0][0] != since if at_start else closed[-1][1] != until):
            continue
        first, last = closed[0] if at_start else closed[-1]
        work = history.step(entry.op, history.gone).slowest
        missing = max(0, work - (until - since - sum(b - a for a, b in closed)))
        hours = to_ticks(_HOURS_LATE * 3600 / SECONDS_PER_UNIT[shop.time_unit or "min"])
        if last - first > missing + max(work, hours) and entry.event:
            remark = (
                f"{history.label(entry.op)} {'starts' if at_start else 'ends'} "
                f"{duration(shop, to_time(last - first))} outside the hours of {spell.worker}. "
                f"Only the {duration(shop, to_time(missing))} that it needs count as overtime."
            )
            history.remarks.add(entry.event.fault(remark))
            first, last = (first, first + missing) if at_start else (last - missing, last)
        if last > first:
            yield Spell(spell.worker, to_time(first), to_time(last))


def breaches(before: Shop, shop: Shop) -> Iterator[str]:
    """The stretches over the limit that the plan before had not seen the end of."""
    compiled, known = compile_shop(shop), (before.progress or Progress(at=-float("inf"))).at
    if (limit := compiled.work_limit) is None:
        return
    for worker, spans in compiled.start.stretches.items():
        for since, until in spans:
            if until - since > limit and to_time(until) > known:
                yield (
                    f"The work limit of {duration(shop, to_time(limit))} is already broken: "
                    f"{worker} works {duration(shop, to_time(until - since))} without a rest, "
                    f"from {moment(shop, to_time(since))} to {moment(shop, to_time(until))}."
                )
