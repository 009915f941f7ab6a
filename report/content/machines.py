"""How busy each machine was in a run, and how full its buffer."""

from statistics import fmean
from typing import NamedTuple

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.reporting.content.cells import Cell, Length, Share
from shoptwin.reporting.content.use_hints import BEYOND, Used
from shoptwin.shop.display import resource_label
from shoptwin.shop.model import Machine, Shop
from shoptwin.twin.run import Run


class MachineFigures(NamedTuple):
    """For a group, shares are means, hours are sums, and buffer sizes are each machine's.

    `besides` are the columns that go beside the use, where some machine has such a figure.
    """

    label: str
    use: float
    besides: dict[str, Cell]
    most_waiting: int
    buffer: int | None
    buffer_needed: int


def machine_figures(run: Run) -> list[MachineFigures]:
    shop = run.shop
    return [
        MachineFigures(
            machine_label(shop, machine),
            fmean(run.use.machines[single] for single in shop.members[machine.id]),
            besides_use(run, shop.members[machine.id]),
            max(
                run.peak_buffers[shop.station_of(single) or ""]
                for single in shop.members[machine.id]
            ),
            machine.buffer,
            run.buffer_needed.get(machine.id, 0),
        )
        for machine in shop.machines
    ]


def machine_label(shop: Shop, machine: Machine) -> str:
    return resource_label(shop, machine.id) + f" × {machine.count}" * (machine.count > 1)


def besides_use(run: Used, singles: tuple[str, ...]) -> dict[str, Cell]:
    use, cells = run.use, dict[str, Cell]()
    if any(use.machine_repairs.values()):
        cells["Lost to repairs"] = Share(fmean(use.machine_repairs[each] for each in singles))
    if any(use.machines_beyond.values()):
        ticks = sum(to_ticks(use.machines_beyond[each]) for each in singles)
        cells[BEYOND] = Length(run.shop, to_time(ticks), added=True) if ticks else None
    return cells
