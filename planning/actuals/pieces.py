"""Taking an order's finished pieces out of its lots, each piece once."""

from shoptwin.base.errors import Fault
from shoptwin.planning.actuals.lot_history import LotHistory
from shoptwin.shop.actuals import Event
from shoptwin.shop.start import tidy


def count_finished(
    histories: list[LotHistory], reports: list[Event], before: float, faults: list[Fault]
) -> None:
    """Bring one order's lots up to the reported total; `before` is the total at the last replan.

    Pieces that no reported step accounts for come from the lots that are furthest on.
    """
    job = histories[0].job
    for history in histories:
        # The progress does not keep the count of a running step, so those pieces leave the lot.
        last = history.entries[-1] if history.entries else None
        if last and last.kind == "running" and last.op == len(job.operations):
            history.gone = history.finished()
    if not reports:
        return
    event, known = reports[0], tidy(sum(history.finished() for history in histories))
    total, said = event.pieces or 0, f"{job.id} has {event.pieces} pieces finished"
    faults += [
        other.fault(f"{job.id} has two counts of finished pieces; see {event.place}.")
        for other in reports
        if other != event
    ]
    if total > (good := tidy(sum(history.good for history in histories))):
        expected = "are ordered" if good == job.quantity else "were under way"
        remark = event.fault(f"{said}, but only {good} {expected}. The order is complete.")
        histories[0].remarks.add(remark)
    elif total < before:
        cause = f"{said}, but had {before} at the last replan. Count from the order's beginning."
        faults.append(event.fault(cause))
    elif total < known:
        faults.append(event.fault(f"{said}, but by its last step it has {known}."))
    extra = total - known
    for history in sorted(histories, key=_how_far, reverse=True):
        if (taken := min(extra, tidy(history.good - history.finished()))) > 0:
            history.gone, extra = tidy(history.finished() + taken), tidy(extra - taken)


def _how_far(history: LotHistory) -> tuple[float, int, int]:
    reached = max((entry.op for entry in history.entries), default=0)
    return history.finished(), reached, len(history.entries)
