"""When each order is done, against its due date."""

from collections.abc import Mapping

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.reporting.content.cells import Cell, Length, Table, moment_of, phrase
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import job_label
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import RunInfo


def orders_table(
    shop: Shop,
    finish: Mapping[str, float],
    with_traffic: Mapping[str, float] | None = None,
    run: RunInfo | None = None,
) -> Table:
    """Late orders come first, the latest at the top. `run` brings the promises."""
    compiled = compile_shop(shop)
    lateness = compiled.lateness({job: to_ticks(time) for job, time in finish.items()})
    header = ["Order", "Pieces", "Finish"]
    header += ["With traffic"] if with_traffic not in (None, finish) else []
    promises = run.promises if run else {}
    promised = f"Promise ({run.confidence:.0%})" if run and run.confidence else "Promised earlier"
    header += [promised] if promises else []
    cancelled = shop.progress.cancelled if shop.progress else ()
    header += ["Due"] * bool(compiled.dues) + ["Weight"] * compiled.weighted
    header += ["Result"] if compiled.dues or shop.job_by_id.keys() & cancelled else []
    rows = []
    for job in sorted(shop.jobs, key=lambda job: -max(0, lateness.get(job.id, 0))):
        cells: dict[str, Cell] = {
            "Order": job_label(shop, job.id),
            "Pieces": job.quantity,
            "Finish": moment_of(shop, finish.get(job.id)),
            "With traffic": moment_of(shop, (with_traffic or {}).get(job.id)),
            promised: moment_of(shop, promises.get(job.id)),
            "Due": moment_of(shop, job.due),
            "Weight": job.weight,
            "Result": _result(shop, lateness.get(job.id)),
        }
        if job.id in cancelled:
            cells |= {"Finish": None, "With traffic": None, "Result": "Cancelled"}
        rows.append([cells[title] for title in header])
    return Table(header, rows)


def _result(shop: Shop, late: int | None) -> Cell:
    if late is None:
        return None
    by = Length(shop, to_time(abs(late)))
    if late > 0:
        return phrase(by, " late", tone="bad")
    return phrase("On time, ", by, " to spare") if late else "On time"
