"""The decoder's row of state: where each part lies, and what it holds before the first task."""

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.optimizer.modgwo.encoding.numbering import Numbering
from shoptwin.optimizer.modgwo.kernels.arrays import Ints
from shoptwin.optimizer.records import Record, Records

_TOTALS = (
    "longest_at",
    "excess_at",
    "broken_at",
    "changes_at",
    "spells_at",
    "charges_at",
    "booked_at",
)


def lay_out_row(
    numbering: Numbering, sizes: Record, machines: Records, tools: Records, stations: Records
) -> int:
    """Fill in the positions in `sizes`, `machines`, `tools` and `stations`. Returns its length."""
    compiled = numbering.compiled
    # These belong to different slots, so they share one block, and a row is quicker to copy.
    sizes["family_at"] = sizes["stretch_start_at"] = sizes["station_at"] = numbering.slots
    length, lots = 2 * numbering.slots, len(compiled.start.lots)
    for total in _TOTALS:
        sizes[total], length = length, length + 1
    if sizes["has_step_setups"]:
        sizes["operation_at"] = length - numbering.first_machine
        length += len(numbering.machines)
    for station, size in compiled.buffers.items():
        if size is not None and size < lots:
            slots = numbering.machines_at[station]
            machines["arrival_at"][slots], machines["overflow_at"][slots] = length, length + 1
            machines["places_at"][slots], machines["places"][slots] = length + 2, size + 1
            length += size + 3
    for tool, count in zip(tools[1:], compiled.tools.values(), strict=True):
        tool["free_at"], tool["count"] = length, min(count, lots + 1)
        length += int(tool["count"])
    if sizes["has_batteries"]:
        sizes["charge_at"] = length - numbering.first_agv
        length += len(numbering.agvs)
    for charger in stations:
        charger["places_at"], length = length, length + int(charger["places"])
    return length


def first_row(
    numbering: Numbering, sizes: Record, machines: Records, tools: Records, length: int
) -> Ints:
    start, grain = numbering.compiled.start, numbering.compiled.objective_grain
    row = np.zeros(length, np.int64)
    for slot, lot in enumerate(numbering.lots, start=1):
        row[slot] = max([lot.ready, *(start.finish.get(job, 0) for job in lot.components)]) // grain
    for machine, slot in numbering.machines.items():
        row[slot] = start.machine_free[machine] // grain
        row[sizes["family_at"] + slot] = numbering.families.get(start.machine_family[machine], 0)
        if sizes["has_step_setups"]:
            last = numbering.operations.get(start.machine_operation[machine], 0)
            row[sizes["operation_at"] + slot] = last
    for station, (slot, *_) in numbering.machines_at.items():
        if machines["places"][slot]:
            _fill_places(numbering, station, machines[slot], row)
    for name, number in numbering.tools.items():
        held = sorted(start.tool_free.get(name or "", ()))[-tools["count"][number] :]
        row[tools["free_at"][number] :][: len(held)] = [free // grain for free in held]
    rested = -int(sizes["min_rest"]) * grain
    for worker, slot in numbering.workers.items():
        began, ended = start.last_stretch[worker] or (rested, rested)
        row[slot], row[sizes["stretch_start_at"] + slot] = ended // grain, began // grain
    for agv, slot in numbering.agvs.items():
        row[slot] = start.agv_free[agv] // grain
        row[sizes["station_at"] + slot] = numbering.stations[start.agv_station[agv]]
        if sizes["has_batteries"]:
            row[sizes["charge_at"] + slot] = numbering.compiled.first_charge[agv] // grain
    row[sizes["longest_at"]] = start.longest_stretch // grain
    return row


def _fill_places(numbering: Numbering, name: str | None, machine: Record, row: Ints) -> None:
    """Give a station's places to the lots that stand there or are on their way."""
    compiled, count = numbering.compiled, int(machine["places"])
    grain, progress = compiled.objective_grain, compiled.shop.progress
    here = [lot for lot in compiled.start.lots if lot.station == name]
    staying = sum(lot.station == name for lot in numbering.lots)
    leaving = [lot.ready // grain for lot in here if not lot.remaining and not compiled.home(lot)]
    places = [NEVER] * staying + sorted(leaving, reverse=True) + [0] * (count + 1)
    row[machine["places_at"] : machine["places_at"] + count] = places[:count]
    past = progress.trips if progress else ()
    arrivals = [to_ticks(trip.end) // grain for trip in past if trip.destination == name]
    row[machine["arrival_at"]] = max([0, *arrivals, places[max(staying, count)]])
    row[machine["overflow_at"]] = max(0, staying - count)
