"""Machines, workers, their calendars, and the shop's rules."""

from shoptwin.shop.model import Machine, Shift, Shop, Worker
from shoptwin.shop.validation.findings import Findings, Location
from shoptwin.shop.validation.ranges import Ranges

_YEARS = range(1900, 3000)
_DAY = 1440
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
    for k, (start, end) in enumerate(resource.unavailable):
        here = (*at, "unavailable", k)
        found.signed_time(here, f"the start of an absence of {who}", start)
        found.signed_time(here, f"the end of an absence of {who}", end)
        if end < start:
            found.fault(here, f"an absence of {who} ends ({end}) before it starts ({start}).")
    ranges.check(resource, at, who, only=("shifts",))


def check_dates(shop: Shop, found: Findings) -> None:
    Ranges(shop, found).check(shop, (), only=("time_unit",))
    if shop.start is None:
        if shop.shifts or shop.holidays:
            found.fault(("start",), "shifts and holidays need a start date, the date of time 0.")
    elif shop.start.year not in _YEARS or shop.start.tzinfo is not None:
        found.fault(("start",), "the start must be a local time in the years 1900 to 2999.")
    elif shop.time_unit is None:
        found.note(("time_unit",), "there is a start date but no time unit, so times are minutes.")
    for i, holiday in enumerate(shop.holidays):
        if holiday.year not in _YEARS:
            found.fault(("holidays", i), f"the holiday {holiday} is not in the years 1900 to 2999.")
    for i, shift in enumerate(shop.shifts):
        _check_shift(shift, ("shifts", i), found)
    if not any(resource.shifts for resource in shop.machines + shop.workers):
        for key in ("shifts", "holidays"):
            if getattr(shop, key):
                found.note((key,), f"no machine or worker has a shift, so the {key} do nothing.")


def _check_shift(shift: Shift, at: Location, found: Findings) -> None:
    who = f"shift {shift.id}"
    if not shift.id.strip():
        found.fault(at, "a shift has an empty id.")
    if not shift.days or not set(shift.days) <= set(range(7)):
        found.fault((*at, "days"), f"{who} needs one or more days from Monday to Sunday.")
    clocks = [shift.start, shift.end, *(clock for pause in shift.breaks for clock in pause)]
    if not all(0 <= clock <= _DAY for clock in clocks):
        found.fault(at, f"the clock times of {who} must lie from 00:00 to 24:00.")
        return
    length = (shift.end - shift.start) % _DAY or _DAY
    for k, (start, end) in enumerate(shift.breaks):
        if (start - shift.start) % _DAY + ((end - start) % _DAY or _DAY) > length:
            found.fault((*at, "breaks", k), f"break {k + 1} of {who} does not lie within it.")


def check_rules(shop: Shop, found: Findings) -> None:
    rules, chance, ranges = shop.rules, shop.disturbances, Ranges(shop, found)
    ranges.check(shop, (), but=("time_unit", "agvs"))
    ranges.check(rules, ("rules",))
    for key in ("load_time", "unload_time", "return_to_depot"):
        if getattr(rules, key) and shop.layout is None:
            found.note(("rules", key), f"{key} does nothing in a shop without a layout.")
    if rules.max_continuous_work is not None and not shop.workers:
        remark = "max_continuous_work does nothing in a shop without workers."
        found.note(("rules", "max_continuous_work"), remark)
    ranges.check(chance, ("disturbances",), but=_MTBFS)
    ranges.check(chance, ("disturbances",), only=_MTBFS)
    if chance.agv_mtbf is not None and chance.agv_repair is None:
        found.fault(("disturbances", "agv_mtbf"), "agv_mtbf needs agv_repair as well.")
    unrepaired = any(machine.repair is None for machine in shop.machines)
    if chance.machine_mtbf is not None and chance.machine_repair is None and unrepaired:
        found.fault(("disturbances", "machine_mtbf"), "machine_mtbf needs machine_repair as well.")
