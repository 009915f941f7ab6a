"""Limited buffers in the decoder.

A machine has one place more than its buffer. Lots arrive in the order in which they are processed,
so whenever all places are taken, one of the lots may stand on the machine.
"""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import part
from shoptwin.optimizer.modgwo.kernels.arrays import ARRIVAL, OVERFLOW, PLACES, Ints, Record


@part
def free_place(row: Ints, machine: Record) -> int:
    """The place that is left first. It holds NEVER if the order of tasks leaves none free."""
    best = machine.room + PLACES
    for place in range(best + 1, best + machine.places):
        if row[place] < row[best]:
            best = place
    return best


@part
def enter(row: Ints, machine: Record, earliest: int) -> tuple[int, bool]:
    """Take a place. Returns the time of arrival and whether there was none."""
    place = free_place(row, machine)
    full = row[place] == NEVER
    arrival = max(earliest, row[machine.room + ARRIVAL], 0 if full else row[place])
    row[machine.room + ARRIVAL] = arrival
    row[machine.room + OVERFLOW] += full
    row[place] = NEVER
    return arrival, full


@part
def leave(row: Ints, machine: Record, moment: int) -> None:
    if not machine.room:
        return
    if row[machine.room + OVERFLOW]:
        row[machine.room + OVERFLOW] -= 1
        row[machine.room + ARRIVAL] = max(row[machine.room + ARRIVAL], moment)
        return
    place = machine.room + PLACES
    while row[place] != NEVER:
        place += 1
    row[place] = moment
