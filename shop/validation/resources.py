"""Machines, workers, their calendars, and the shop's rules."""

from shoptwin.base.errors import did_you_mean
from shoptwin.shop.limits import MAX_MACHINES
from shoptwin.shop.model import Machine, Period, Shop, Worker
from shoptwin.shop.validation.findings import Findings, Location
from shoptwin.shop.validation.ranges import Ranges

_MTBFS = ("machine_mtbf", "agv_mtbf")


def check_machines(shop: Shop, found: Findings) -> None:
    found.ids(("machines",), "machine", (machine.id for machine in shop.machines))
    usual, ranges = shop.disturbances, Ranges(shop, found)
    for i, machine in enumerate(shop.machines):
        at, who = ("machines", i), f"machine {machine.id}"
        ranges.check(machine, at, who, but=("shifts",))
        if machine.mtbf is not None and machine.repair is None and usual.machine_repair is None:
            found.fault((*at, "mtbf"), f"{who} has an mtbf but no repair time.")
        _check_calendar(machine, at, who, found, ranges)
        for k, away in enumerate(machine.single_unavailable):
            here = (*at, "single_unavailable", k)
            found.whole(
                here, f"the number of a machine of {machine.id}", away.number, 1, machine.count
            )
            check_absence((away.start, away.end), here, who, found)
        singles = machine.singles if 1 < machine.count <= MAX_MACHINES else ()
        for taken in (single.id for single in singles if single.id in shop.machine_by_id):
            found.fault(
                at, f'plans would call one of the {machine.id} "{taken}", but that id is taken.'
            )


def check_tools(shop: Shop, found: Findings) -> None:
    found.ids(("tools",), "tool", (tool.id for tool in shop.tools))
    ranges = Ranges(shop, found)
    needed = {operation.tool for job in shop.jobs for operation in job.operations} - {None}
    unlisted = sorted(map(str, needed - {tool.id for tool in shop.tools}))
    for i, tool in enumerate(shop.tools):
        ranges.check(tool, ("tools", i), f"tool {tool.id}")
        if tool.id not in needed:
            found.note(
                ("tools", i), f'no step needs tool "{tool.id}".{did_you_mean(tool.id, unlisted)}'
            )


def check_workers(shop: Shop, found: Findings) -> None:
    found.ids(("workers",), "worker", (worker.id for worker in shop.workers))
    ranges = Ranges(shop, found)
    for i, worker in enumerate(shop.workers):
        at, who = ("workers", i), f"worker {worker.id}"
        for k, machine in enumerate(worker.machines):
            found.known((*at, "machines", k), "machine", machine, shop.machine_by_id, who)
        found.ids((*at, "machines"), "machine", worker.machines)
        if not worker.machines:
            found.note(at, f"{who} can run no machine, and gets no work.")
        ranges.check(worker, at, who, but=("shifts",))
        _check_calendar(worker, at, who, found, ranges)


def _check_calendar(
    resource: Machine | Worker, at: Location, who: str, found: Findings, ranges: Ranges
) -> None:
    for k, period in enumerate(resource.unavailable):
        check_absence(period, (*at, "unavailable", k), who, found)
    ranges.check(resource, at, who, only=("shifts",))


def check_absence(period: Period, at: Location, who: str, found: Findings) -> None:
    start, end = period
    found.signed_time(at, f"the start of an absence of {who}", start)
    found.signed_time(at, f"the end of an absence of {who}", end)
    if end < start:
        found.fault(at, f"an absence of {who} ends ({end}) before it starts ({start}).")


def check_rules(shop: Shop, found: Findings) -> None:
    rules, chance, ranges = shop.rules, shop.disturbances, Ranges(shop, found)
    ranges.check(shop, (), but=("time_unit", "time_zone", "agvs"))
    ranges.check(rules, ("rules",))
    for key in ("load_time", "unload_time", "return_to_depot"):
        if getattr(rules, key) and shop.layout is None:
            found.note(("rules", key), f"{key} does nothing in a shop without a layout.")
    if rules.max_continuous_work is not None and not shop.workers:
        remark = "max_continuous_work does nothing in a shop without workers."
        found.note(("rules", "max_continuous_work"), remark)
    if rules.overtime and not shop.shifts:
        found.note(("rules", "overtime"), "overtime does nothing in a shop without shifts.")
    if shop.objective == "tardiness" and all(job.due is None for job in shop.jobs):
        found.note(("objective",), "no order has a due date, so plans aim at finishing early.")
    ranges.check(chance, ("disturbances",), but=_MTBFS)
    ranges.check(chance, ("disturbances",), only=_MTBFS)
    if chance.agv_mtbf is not None and chance.agv_repair is None:
        found.fault(("disturbances", "agv_mtbf"), "agv_mtbf needs agv_repair as well.")
    unrepaired = any(machine.repair is None for machine in shop.machines)
    if chance.machine_mtbf is not None and chance.machine_repair is None and unrepaired:
        found.fault(("disturbances", "machine_mtbf"), "machine_mtbf needs machine_repair as well.")
