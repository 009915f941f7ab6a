"""How much work a shop holds, and how it weighs on the machines' open hours."""

from collections import Counter
from dataclasses import dataclass

from shoptwin.base.ticks import SECONDS_PER_UNIT, TICKS_PER_UNIT, to_time
from shoptwin.reporting.content.cells import Phrase, Rounded, Share, Table, phrase, table_of
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.display import moment
from shoptwin.shop.model import Shop
from shoptwin.shop.open_hours import machine_hours, open_in_any

_WEEK_SECONDS = 7 * 86400
# Shifts are walked window by window, so a due date beyond this is not waited for.
_MOST_WEEKS = 520


@dataclass(frozen=True)
class MachineLoad:
    """In hours. A group's machines are added up.

    `unattended` is the part of the work that may run on beyond the open hours, with nobody in.
    """

    machine: str
    work: float
    open: float
    unattended: float


@dataclass(frozen=True)
class Load:
    """`machines` come busiest first, with their open hours until `until`, or else in a week."""

    shop: Shop
    hours: float
    until: float | None
    machines: tuple[MachineLoad, ...]

    @property
    def total(self) -> Phrase:
        unit = "" if self.shop.time_unit else ", if times are minutes (no time unit is set)"
        return phrase("Work in all: ", _hours(self.hours), f" h{unit}.")

    @property
    def title(self) -> str:
        if self.until is None:
            return "Busiest machines, against a week's open hours"
        return f"Busiest machines, until the last due date ({moment(self.shop, self.until)})"

    def table(self, most: int = 5) -> Table:
        return table_of(
            {
                "Machine": each.machine,
                "Work (h)": _hours(each.work),
                "Of it unattended": _hours(each.unattended) if each.unattended else None,
                "Open (h)": _hours(each.open),
                "Load": Share(each.work / each.open) if each.open else None,
            }
            for each in self.machines[:most]
            if each.work
        )


def _hours(hours: float) -> Rounded:
    return Rounded(hours, 1 if hours >= 10 else 2)


def load_of(shop: Shop) -> Load:
    """Steps' own set-ups count, and changes of family do not, as they depend on the plan."""
    compiled = compile_shop(shop)
    per_hour = 3600 * TICKS_PER_UNIT / SECONDS_PER_UNIT[shop.time_unit or "min"]
    now, week = compiled.start.at, round(per_hour * _WEEK_SECONDS / 3600)
    last = max(compiled.dues.values(), default=now)
    until = last if now < last < now + _MOST_WEEKS * week else None
    work, unattended = _work(compiled)
    machines = [
        MachineLoad(
            group,
            sum(work[single] for single in singles) / per_hour,
            sum(_open(compiled, single, now, until or now + week) for single in singles) / per_hour,
            sum(unattended[single] for single in singles) / per_hour,
        )
        for group, singles in shop.members.items()
    ]
    machines.sort(key=lambda each: -each.work / max(each.open, 1e-9))
    return Load(shop, work.total() / per_hour, until and to_time(until), tuple(machines))


def _work(compiled: CompiledShop) -> tuple[Counter[str], Counter[str]]:
    """All of it, and the part that runs on after its worker has left.

    A step with a choice goes to the machine that would then have the least to do.
    """
    work, unattended = Counter[str](), Counter[str]()
    for step in sorted(compiled.steps, key=lambda step: len(step.choices)):
        first_lot = step.lot.number == 1
        times = [(c, c.processing + c.setup * first_lot) for c in step.choices if c.workers]
        if times and not step.outside:
            choice, time = min(times, key=lambda each: work[each[0].machine] + each[1])
            work[choice.machine] += time
            if step.attended is not None and choice.machine not in compiled.unmanned:
                unattended[choice.machine] += step.phases(0, choice.processing).unattended
    return work, unattended


def _open(compiled: CompiledShop, machine: str, start: int, end: int) -> int:
    spans = open_in_any(machine_hours(compiled, machine), start, end)
    return sum(closes - opens for opens, closes in spans)
