"""Jobs, their steps, and the set-ups between them."""

from graphlib import CycleError, TopologicalSorter

from shoptwin.shop.model import OUTSIDE, Job, Operation, Option, Shop
from shoptwin.shop.validation.findings import Findings, Location
from shoptwin.shop.validation.ranges import Ranges


def step_name(number: int, operation: Operation) -> str:
    name, own = operation.name, str(number) if operation.id is None else operation.id
    return f"step {own} ({name})" if name and name != own else f"step {own}"


def check_jobs(shop: Shop, found: Findings) -> None:
    if not shop.jobs:
        found.fault(("jobs",), "the shop has no jobs.")
    found.ids(("jobs",), "job", (job.id for job in shop.jobs))
    ranges = Ranges(shop, found)
    for j, job in enumerate(shop.jobs):
        if not job.operations:
            found.fault(("jobs", j, "operations"), f"job {job.id} is empty: it has no operations.")
        ranges.check(job, ("jobs", j), f"job {job.id}")
        for o, operation in enumerate(job.operations):
            what = f"{step_name(o + 1, operation)} of job {job.id}"
            _check_operation(shop, operation, ("jobs", j, "operations", o), what, found, ranges)
        _check_step_ids(job, j, found)
    _check_components(shop, found)
    _check_crews(shop, found)
    _note_zero_times(shop, found)


def _check_step_ids(job: Job, j: int, found: Findings) -> None:
    seen = set()
    for o in range(len(job.operations)):
        at, name = ("jobs", j, "operations", o), job.step_id(o + 1)
        if not name.strip():
            found.fault(at, f"a step of job {job.id} has an empty id. Name it or leave it out.")
        elif name in seen:
            found.fault(at, f'job {job.id} has more than one step "{name}".')
        seen.add(name)


def _check_components(shop: Shop, found: Findings) -> None:
    for j, job in enumerate(shop.jobs):
        if job.after:
            found.ids(("jobs", j, "after"), "component", job.after)
    try:
        TopologicalSorter({job.id: job.after for job in shop.jobs if job.after}).prepare()
    except CycleError as error:
        first, *others = reversed(error.args[1])
        j = next(j for j, job in enumerate(shop.jobs) if job.id == first)
        circle = f"{first} needs {', which needs '.join(others)}"
        found.fault(("jobs", j, "after"), f"components form a circle: {circle}.")


def _check_outside(
    shop: Shop, operation: Operation, at: Location, what: str, found: Findings
) -> None:
    unused = {
        "machine": operation.options,
        "attended time": operation.attended is not None,
        "tool": operation.tool,
    }
    if given := [name for name, value in unused.items() if value]:
        cause = f"{what} is done outside, so it can have no {' or '.join(given)}."
        found.fault((*at, "outside"), cause)
    if OUTSIDE in shop.machine_by_id:
        cause = f'plans would put {what} on "{OUTSIDE}", but a machine has that id.'
        found.fault((*at, "outside"), cause)


def _check_operation(
    shop: Shop, operation: Operation, at: Location, what: str, found: Findings, ranges: Ranges
) -> None:
    ranges.check(operation, at, what)
    if operation.outside is not None:
        _check_outside(shop, operation, at, what, found)
    elif not operation.options:
        found.fault((*at, "options"), f"{what} has no machine.")
    seen = set()
    for k, option in enumerate(operation.options):
        here, machine, worker = (*at, "options", k), option.machine, option.worker
        ranges.check(option, here, f"{what} on {machine}")
        if (machine, worker) in seen:
            by = "" if worker is None else f" with {worker}"
            found.fault(here, f"{what} lists {machine}{by} more than once.")
        seen.add((machine, worker))
        exists = found.known((*here, "machine"), "machine", machine, shop.machine_by_id, what)
        if worker is None:
            continue
        employed = found.known((*here, "worker"), "worker", worker, shop.worker_by_id, what)
        if exists and employed and machine not in shop.worker_by_id[worker].machines:
            cause = f"{what} gives a time for {worker} on {machine}, which {worker} cannot run."
            found.fault((*here, "worker"), cause)


def _runs_alone(shop: Shop, job: Job, operation: Operation, option: Option) -> bool:
    """Whether the step never needs a worker there."""
    if operation.attended != 0 or option.setup or option.worker is not None:
        return False
    return job.family is None or not any(
        setup.time and setup.machine in (None, option.machine) and setup.to in (None, job.family)
        for setup in shop.setups
    )


def _check_crews(shop: Shop, found: Findings) -> None:
    unmanned = {m.id for m in shop.machines if shop.workers and not shop.crews[m.id]}
    needed: dict[str, list[str]] = {}
    offered: set[str] = set()
    for job in shop.jobs if unmanned else ():
        for number, operation in enumerate(job.operations, start=1):
            if any(_runs_alone(shop, job, operation, option) for option in operation.options):
                continue
            machines = {option.machine for option in operation.options}
            offered |= machines & unmanned
            for machine in sorted(machines) if machines <= unmanned else ():
                use = f"job {job.id} needs for {step_name(number, operation)}"
                needed.setdefault(machine, []).append(use)
    for machine, (first, *others) in needed.items():
        more = f" Other steps that need it: {len(others)}." if others else ""
        found.fault(("workers",), f"nobody can run {machine}, which {first}.{more}")
    for machine in sorted(offered - set(needed)):
        found.note(("workers",), f"nobody can run {machine}, so its steps go to other machines.")


def _note_zero_times(shop: Shop, found: Findings) -> None:
    zeros = [
        (("jobs", j, "operations", o, "options", k, "time"), job, o + 1, option.machine)
        for j, job in enumerate(shop.jobs)
        for o, operation in enumerate(job.operations)
        for k, option in enumerate(operation.options)
        if option.time == 0 and not option.fixed_time and not option.setup
    ]
    if zeros:
        at, job, number, machine = zeros[0]
        more = f" Other zero times: {len(zeros) - 1}." if zeros[1:] else ""
        found.note(
            at,
            f"{step_name(number, job.operations[number - 1])} of job {job.id} takes zero time on "
            f"{machine}. It still needs the machine free for that instant.{more}",
        )


def check_setups(shop: Shop, found: Findings) -> None:
    seen = set()
    for i, setup in enumerate(shop.setups):
        at = ("setups", i)
        origin = "" if setup.from_ is None else f" from {setup.from_}"
        where = "" if setup.machine is None else f" on {setup.machine}"
        what = f"the set-up{origin} to {setup.to or 'any family'}{where}"
        found.time((*at, "time"), f"the time of {what}", setup.time, exact=True)
        if setup.machine is not None:
            found.known((*at, "machine"), "machine", setup.machine, shop.machine_by_id, what)
        if (setup.machine, setup.from_, setup.to) in seen:
            found.fault(at, f"{what} is listed more than once.")
        seen.add((setup.machine, setup.from_, setup.to))
    named = {family for s in shop.setups for family in (s.from_, s.to) if family is not None}
    if any(s.to is None for s in shop.setups) and all(job.family is None for job in shop.jobs):
        found.note(("setups",), "no job has a family, so the set-ups do nothing.")
    if unused := sorted(named - {job.family for job in shop.jobs}):
        listed = ", ".join(f'"{family}"' for family in unused[:10])
        found.note(("setups",), f"set-ups name families that no job has: {listed}.")
