"""Writing .fjs and .dat files, which hold only a small part of the model."""

from collections.abc import Iterator

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import DECIMALS, format_time
from shoptwin.formats.documents import refusal
from shoptwin.formats.fjs_reader import DAT_AGVS
from shoptwin.shop.fields import in_use
from shoptwin.shop.model import Operation, Shop

# The optional fields that the format holds, if only in part, or whose own fields decide.
_HELD = "Shop.workers Shop.agvs Shop.layout Shop.rules Shop.disturbances Option.worker"
_HELD += " Operation.options Operation.id"
# What a refusal calls the others. A field that is in neither list is refused by its own name.
_LOST = {
    "names": "Job.name Machine.name Worker.name Operation.name",
    "a description": "Shop.description",
    "a time unit or dates": "Shop.time_unit Shop.start Shop.holidays",
    "calendars": "Shop.shifts Machine.shifts Worker.shifts Machine.unavailable Worker.unavailable",
    "steps that are not pausable": "Operation.pausable",
    "buffers": "Machine.buffer",
    "set-ups or families": "Shop.setups Job.family",
    "quantities or lots": "Job.quantity Job.transfer_lot",
    "releases or due dates": "Job.release Job.due",
    "rules other than the defaults": "Rules",
    "disturbances": "Disturbances Machine.mtbf Machine.repair",
    "progress": "Shop.progress",
}
_CALLED = {field: words for words, fields in _LOST.items() for field in fields.split()}


def shop_to_fjs(shop: Shop, target: str, *, with_matrix: bool, remarks: Remarks = UNHEARD) -> str:
    """The file's text, or a refusal naming all it cannot hold. The file's name is the shop's."""
    if lost := [what for what, present in _beyond_format(shop, with_matrix) if present]:
        raise refusal(target, f"this format cannot hold {'; '.join(lost)}. Use .json or .xlsx.")
    steps = [operation for job in shop.jobs for operation in job.operations]
    if any(step.id is not None for step in steps):
        remark = f"{target}: this format has no step ids, so steps go by their positions."
        remarks.add(remark)
    flexibility = sum(len(step.options) for step in steps) / len(steps)
    # The decimals tell a reader that this is no count of workers.
    third = len(shop.workers) or f"{flexibility:.2f}"
    lines = [f"{len(shop.jobs)} {len(shop.machines)} {third}"]
    for job in shop.jobs:
        words = [word for step in job.operations for word in _step_words(shop, step)]
        lines.append(" ".join([str(len(job.operations)), *words]))
    if shop.layout:
        lines += [" ".join(map(format_time, row)) for row in shop.layout.travel]
    return "\n".join(lines) + "\n"


def _step_words(shop: Shop, step: Operation) -> Iterator[str]:
    by_machine: dict[str, list[str]] = {}
    for (machine, worker), time in shop.piece_times(step).items():
        entry = format_time(time) if worker is None else f"{worker[1:]} {format_time(time)}"
        by_machine.setdefault(machine, []).append(entry)
    yield str(len(by_machine))
    for machine, entries in by_machine.items():
        yield f"{machine[1:]} {len(entries)}" if shop.workers else machine[1:]
        yield from entries


def _beyond_format(shop: Shop, with_matrix: bool) -> Iterator[tuple[str, object]]:
    workers, jobs = shop.workers, shop.jobs
    steps = [operation for job in jobs for operation in job.operations]
    for letter, ids in (("J", shop.job_by_id), ("M", shop.machine_by_id), ("W", shop.worker_by_id)):
        numbered = all(name == f"{letter}{n}" for n, name in enumerate(ids, start=1))
        yield f"ids other than {letter}1, {letter}2 and so on, in order", not numbered
    yield from ((words, True) for words in _lost_fields(shop))
    used = {pair for step in steps for pair in shop.piece_times(step)}
    yield (
        "skills that no step uses",
        any((m, w.id) not in used for w in workers for m in w.machines),
    )
    times = (option.time for step in steps for option in step.options)
    yield f"times with over {DECIMALS} decimals", any(t != round(t, DECIMALS) for t in times)
    offered = {option.machine for step in steps for option in step.options}
    yield "a step's machine that nobody can run", offered - {machine for machine, _ in used}
    yield from _beyond_matrix(shop) if with_matrix else [("a layout or AGVs", shop.layout)]


def _lost_fields(shop: Shop) -> list[str]:
    # The shop's name is the file's.
    kept = ("Shop.name", *_HELD.split())
    lost = [
        _CALLED.get(repr(field)) or _CALLED.get(field.owner.__name__) or field.words
        for field in in_use(shop)
        if repr(field) not in kept
    ]
    return [words for words in dict.fromkeys([*_LOST, *lost]) if words in lost]


def _beyond_matrix(shop: Shop) -> Iterator[tuple[str, object]]:
    layout = shop.layout
    yield "a shop without a layout", layout is None
    if layout:
        yield f"a fleet other than {DAT_AGVS} AGVs", shop.agvs != DAT_AGVS
        yield "tracks or positions", layout.tracks or layout.positions
        yield "shortest routes", layout.shortest_routes
        usual = layout.depot == "LU" and layout.stations == ("LU", *shop.machine_by_id)
        yield "stations other than the depot LU and then the machines", not usual
