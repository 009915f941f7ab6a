"""Writing .fjs and .dat files, which hold only a small part of the model."""

from collections.abc import Iterator

from shoptwin.base.ticks import format_time
from shoptwin.formats.documents import refusal
from shoptwin.formats.fjs_reader import DAT_AGVS
from shoptwin.shop.model import Disturbances, Operation, Rules, Shop


def shop_to_fjs(shop: Shop, target: str, *, with_matrix: bool) -> str:
    """The file's text, or a refusal naming all it cannot hold. The file's name is the shop's."""
    if lost := [what for what, present in _beyond_format(shop, with_matrix) if present]:
        raise refusal(target, f"this format cannot hold {'; '.join(lost)}. Use .json or .xlsx.")
    steps = [operation for job in shop.jobs for operation in job.operations]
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
    machines, workers, jobs = shop.machines, shop.workers, shop.jobs
    steps = [operation for job in jobs for operation in job.operations]
    for letter, ids in (("J", shop.job_by_id), ("M", shop.machine_by_id), ("W", shop.worker_by_id)):
        numbered = all(name == f"{letter}{n}" for n, name in enumerate(ids, start=1))
        yield f"ids other than {letter}1, {letter}2 and so on, in order", not numbered
    yield "names", any(item.name for items in (jobs, machines, workers, steps) for item in items)
    yield "a description", shop.description
    yield "a time unit or dates", shop.time_unit or shop.start
    yield "calendars", shop.shifts or any(r.unavailable for r in machines + workers)
    yield "steps that are not pausable", not all(step.pausable for step in steps)
    yield "buffers", any(machine.buffer is not None for machine in machines)
    yield "set-ups or families", shop.setups or any(job.family for job in jobs)
    yield "quantities or lots", any(job.quantity != 1 or job.transfer_lot for job in jobs)
    yield "releases or due dates", any(job.release or job.due is not None for job in jobs)
    yield "rules other than the defaults", shop.rules != Rules()
    failing = any(m.mtbf is not None or m.repair is not None for m in machines)
    yield "disturbances", failing or shop.disturbances != Disturbances()
    yield "progress", shop.progress
    used = {pair for step in steps for pair in shop.piece_times(step)}
    yield (
        "skills that no step uses",
        any((m, w.id) not in used for w in workers for m in w.machines),
    )
    offered = {option.machine for step in steps for option in step.options}
    yield "a step's machine that nobody can run", offered - {machine for machine, _ in used}
    yield from _beyond_matrix(shop) if with_matrix else [("a layout or AGVs", shop.layout)]


def _beyond_matrix(shop: Shop) -> Iterator[tuple[str, object]]:
    layout = shop.layout
    yield "a shop without a layout", layout is None
    if layout:
        yield f"a fleet other than {DAT_AGVS} AGVs", shop.agvs != DAT_AGVS
        yield "tracks or positions", layout.tracks or layout.positions
        yield "shortest routes", layout.shortest_routes
        usual = layout.depot == "LU" and layout.stations == ("LU", *shop.machine_by_id)
        yield "stations other than the depot LU and then the machines", not usual
