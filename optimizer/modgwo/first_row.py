"""The decoder's row of state: where each part lies, and what it holds before the first task."""

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.optimizer.modgwo.kernels.arrays import Ints
from shoptwin.optimizer.modgwo.numbering import Numbering
from shoptwin.optimizer.records import Record, Records

_TOTALS = ("longest_at", "excess_at", "broken_at", "changes_at")


def lay_out_row(numbering: Numbering, sizes: Record, machines: Records) -> int:
    """Fill in the positions in `sizes` and `machines`, and return the length of a row."""
    # These belong to different slots, so they share one block, and a row is quicker to copy.
    sizes["family_at"] = sizes["stretch_start_at"] = sizes["station_at"] = numbering.slots
    length = 2 * numbering.slots
    for total in _TOTALS:
        sizes[total], length = length, length + 1
    for machine in numbering.compiled.shop.machines:
        if machine.buffer is not None and machine.buffer < len(numbering.compiled.start.lots):
            limited = machines[numbering.machines[machine.id]]
            limited["arrival_at"], limited["overflow_at"] = length, length + 1
            limited["places_at"], limited["places"] = length + 2, machine.buffer + 1
            length = int(limited["places_at"] + limited["places"])
    return length


def first_row(numbering: Numbering, sizes: Record, machines: Records, length: int) -> Ints:
    start, grain = numbering.compiled.start, numbering.compiled.objective_grain
    row = np.zeros(length, np.int64)
    row[1 : numbering.first_machine] = [lot.ready // grain for lot in numbering.lots]
    for machine, slot in numbering.machines.items():
        row[slot] = start.machine_free[machine] // grain
        row[sizes["family_at"] + slot] = numbering.families.get(start.machine_family[machine], 0)
        if machines["places"][slot]:
            _fill_places(numbering, machine, machines[slot], row)
    rested = -int(sizes["min_rest"]) * grain
    for worker, slot in numbering.workers.items():
        began, ended = start.last_stretch[worker] or (rested, rested)
        row[slot], row[sizes["stretch_start_at"] + slot] = ended // grain, began // grain
    for agv, slot in numbering.agvs.items():
        row[slot] = start.agv_free[agv] // grain
        row[sizes["station_at"] + slot] = numbering.stations[start.agv_station[agv]]
    row[sizes["longest_at"]] = start.longest_stretch // grain
    return row


def _fill_places(numbering: Numbering, name: str, machine: Record, row: Ints) -> None:
    """Give a machine's places to the lots that stand there or are on their way."""
    compiled, count = numbering.compiled, int(machine["places"])
    grain, progress = compiled.objective_grain, compiled.shop.progress
    here = [lot for lot in compiled.start.lots if lot.station == name]
    staying = sum(lot.station == name for lot in numbering.lots)
    # Only a lot in its last step leaves by itself, and a machine holds one such.
    leaving = [lot.ready for lot in here if not lot.remaining and not compiled.home]
    last_leaves = max(leaving, default=0) // grain
    places = [NEVER] * staying + [last_leaves] + [0] * count
    row[machine["places_at"] : machine["places_at"] + count] = places[:count]
    past = progress.trips if progress else ()
    arrivals = [to_ticks(trip.end) // grain for trip in past if trip.destination == name]
    row[machine["arrival_at"]] = max([0, *arrivals, last_leaves if staying >= count else 0])
    row[machine["overflow_at"]] = max(0, staying - count)
