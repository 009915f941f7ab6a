"""Limited buffers in the decoder.

A machine has one place more than its buffer. Lots arrive in the order in which they are processed,
so whenever all places are taken, one of the lots may stand on the machine.
"""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import part
from shoptwin.optimizer.modgwo.kernels.arrays import Ints
from shoptwin.optimizer.records import Record


@part
def free_place(row: Ints, machine: Record) -> int:
    """The place that is left first. It holds NEVER if the order of tasks leaves none free."""
    best = machine.places_at
    for place in range(best + 1, best + machine.places):
        if row[place] < row[best]:
            best = place
    return best


@part
def enter(row: Ints, machine: Record, earliest: int) -> tuple[int, bool]:
    """Take a place. Returns the time of arrival and whether there was none."""
    place = free_place(row, machine)
    full = row[place] == NEVER
    arrival = max(earliest, row[machine.arrival_at], 0 if full else row[place])
    row[machine.arrival_at] = arrival
    row[machine.overflow_at] += full
    row[place] = NEVER
    return arrival, full


@part
def leave(row: Ints, machine: Record, moment: int) -> None:
    if not machine.places:
        return
    if row[machine.overflow_at]:
        row[machine.overflow_at] -= 1
        row[machine.arrival_at] = max(row[machine.arrival_at], moment)
        return
    place = machine.places_at
    while row[place] != NEVER:
        place += 1
    row[place] = moment
