"""Jobs, their steps, and the set-ups between them."""

from shoptwin.shop.model import Operation, Shop
from shoptwin.shop.validation.findings import Findings, Location
from shoptwin.shop.validation.ranges import Ranges


def step_name(number: int, operation: Operation) -> str:
    return f"step {number} ({operation.name})" if operation.name else f"step {number}"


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
    _check_crews(shop, found)
    _note_zero_times(shop, found)


def _check_operation(
    shop: Shop, operation: Operation, at: Location, what: str, found: Findings, ranges: Ranges
) -> None:
    ranges.check(operation, at, what)
    if not operation.options:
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


def _check_crews(shop: Shop, found: Findings) -> None:
    unmanned = {m.id for m in shop.machines if shop.workers and not shop.crews[m.id]}
    needed: dict[str, list[str]] = {}
    offered: set[str] = set()
    for job in shop.jobs if unmanned else ():
        for number, operation in enumerate(job.operations, start=1):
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
        if option.time == 0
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
        what = f"the set-up{origin} to {setup.to}{where}"
        found.time((*at, "time"), f"the time of {what}", setup.time)
        if setup.machine is not None:
            found.known((*at, "machine"), "machine", setup.machine, shop.machine_by_id, what)
        if (setup.machine, setup.from_, setup.to) in seen:
            found.fault(at, f"{what} is listed more than once.")
        seen.add((setup.machine, setup.from_, setup.to))
    named = {family for s in shop.setups for family in (s.from_, s.to) if family is not None}
    if unused := sorted(named - {job.family for job in shop.jobs}):
        listed = ", ".join(f'"{family}"' for family in unused[:10])
        found.note(("setups",), f"set-ups name families that no job has: {listed}.")
