"""What a planner should hear about actuals that were accepted."""

from collections import defaultdict
from collections.abc import Iterator

from shoptwin.base.remarks import Remarks
from shoptwin.planning.actuals.lot_history import LotHistory
from shoptwin.shop.actuals import Event
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, moment
from shoptwin.shop.model import Scrap, Shop
from shoptwin.shop.schedule import Assignment
from shoptwin.shop.start import tidy


def remark_on_unused(history: LotHistory, event: Event) -> None:
    """A prefilled row repeats the plan's machine and worker. Anything else was meant to count."""
    row = history.planned.get((event.op or 0, False))
    planned = {"machine": row.machine, "worker": row.worker} if isinstance(row, Assignment) else {}
    given = event.details()
    unused = [
        name.title()
        for name in ("machine", "worker", "start", "end", "pieces")
        if given.get(name) not in (None, planned.get(name), 0 if name == "pieces" else None)
    ]
    if unused:
        remark = (
            f"{' and '.join(unused)} {'are' if unused[1:] else 'is'} not used: a waiting step is "
            'planned freely. To fix it there, report it as "pinned"; if it has begun, as "running".'
        )
        history.remarks.add(event.fault(remark))


def remark_on_components(shop: Shop, source: str, remarks: Remarks) -> None:
    lots = compile_shop(shop).start.lots
    unfinished = {lot.job.id for lot in lots if lot.remaining}
    for job, part in dict.fromkeys(
        (lot.job.id, part)
        for lot in lots
        if lot.begun
        for part in lot.job.after
        if part in unfinished
    ):
        remark = f"{source}: {job} has begun without its component {part}, which is still planned."
        remarks.add(remark)


def shortfalls(shop: Shop) -> Iterator[str]:
    by_job: dict[str, list[Scrap]] = defaultdict(list)
    for scrap in shop.progress.scrap if shop.progress else ():
        if shop.progress and scrap.job not in shop.progress.cancelled:
            by_job[scrap.job].append(scrap)
    for name, lost in by_job.items():
        job, missing = shop.job_by_id[name], tidy(sum(scrap.pieces for scrap in lost))
        steps = ", ".join(dict.fromkeys(job.step_id(s.op) for s in lost if s.pieces > 0))
        if missing > 0:
            yield (
                f"{name}: {missing} of {job.quantity} pieces {'is' if missing == 1 else 'are'} "
                f"missing, lost at step {steps}. Later steps are planned without them; to make "
                f"them up, add an order like {name}."
            )


def remark_on_unreported(
    histories: list[LotHistory], events: list[Event], at: float, source: str, remarks: Remarks
) -> None:
    named = {(event.job, event.lot) for event in events if event.event == "waiting"}
    counted = {event.job for event in events if event.event == "finished"}
    cancelled = {event.job for event in events if event.event == "cancelled"}
    silent = []
    for history in histories:
        last = history.entries[-1] if history.entries else None
        told = {(history.job.id, history.lot), (history.job.id, None)} & named
        under_way = last and last.kind in ("running", "stopped")
        if (
            told
            or history.job.id in cancelled
            or under_way
            or history.gone == history.good
            or history.redone
            or (history.gone and history.job.id in counted)
        ):
            continue
        op = 1 if last is None else last.op + (last.kind == "done")
        if (row := history.planned.get((op, False))) and row.start < at:
            silent.append(history)
            example = f"{history.label(op)}, planned for {moment(history.shop, row.start)}"
    if silent:
        remark = (
            f"{source}: {count(len(silent), 'lot')} should have got further by now, such as "
            f"{example}. What is not reported counts as not started."
        )
        remarks.add(remark)
