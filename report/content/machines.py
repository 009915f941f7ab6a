"""How busy each machine was in a run, and how full its buffer."""

from statistics import fmean
from typing import NamedTuple

from shoptwin.shop.display import resource_label
from shoptwin.twin.run import Run


class MachineFigures(NamedTuple):
    """For a group, `use` is the mean, and the buffer sizes are those of each of its machines."""

    label: str
    use: float
    most_waiting: int
    buffer: int | None
    buffer_needed: int


def machine_figures(run: Run) -> list[MachineFigures]:
    shop = run.shop
    return [
        MachineFigures(
            resource_label(shop, machine.id) + f" × {machine.count}" * (machine.count > 1),
            fmean(run.use.machines[single] for single in shop.members[machine.id]),
            max(
                run.peak_buffers[shop.station_of(single) or ""]
                for single in shop.members[machine.id]
            ),
            machine.buffer,
            run.buffer_needed.get(machine.id, 0),
        )
        for machine in shop.machines
    ]
