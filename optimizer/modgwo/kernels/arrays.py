"""The arrays that the kernels work on. Times are in grains.

A task is a step or the trip before it. A lot's tasks have consecutive numbers; with a layout trips
are even and steps odd. Lots, machines, workers and AGVs, in that order, each have a slot in a row
of state. Number 0 of slots, stations, AGVs, families, operations and tools stands for none. A
component's lots come before those of its assembly.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.records import Records, record_type

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# In a kernel int() leaves an unsigned number unsigned.
signed = cast(Callable[[Any], int], np.int64)

# What keeps a task from starting as soon as it could. At most one field is set.
HOLD = record_type(
    not_before=np.int64,  # an earliest start
    rests_first=np.bool_,  # a step's worker does
    charge=np.int8,  # what a trip's AGV takes on first
)
# A `charge` of 0 leaves it to the decoder. From the shortest to a full one they go in equal parts,
# and the last means none that can be done without.
SHORT_CHARGE, FULL_CHARGE, NO_CHARGE = 1, 4, 5

# What a solution says of a task. `option`, `who` and the fields of a `HOLD` are its genes; the rest
# follows from them. Slots are unsigned, which spares numba a test for negative indexes.
TASK = record_type(
    duration=np.int64,
    not_before=np.int64,
    path_weight=np.float64,  # exp(sharpness * duration)
    lot=np.uint32,  # slot
    machine_or_agv=np.uint32,  # slot
    worker=np.uint32,  # slot
    agv=np.uint32,  # number; 0 for a step, and for a trip that is not needed
    origin=np.uint32,  # station
    destination=np.uint32,  # station
    option=np.int32,
    who=np.int32,  # a step's worker (slot), or a trip's AGV (number)
    rests_first=np.bool_,
    charge=np.int8,
)
# What never changes about a task. A trip has its step's, but for the old plan.
FACTS = record_type(
    work_left=np.int64,  # of the lot from this step on, at its quickest
    attended=np.int64,  # how much of the processing needs the worker; -1 for all
    wait=np.int64,
    old_start=np.int64,  # in the plan to stay close to, or -1
    pinned_start=np.int64,  # or -1
    first_option=np.int32,
    option_count=np.int32,
    family=np.int32,
    operation=np.int32,  # the same for every lot of a job
    tool=np.int32,
    old_option=np.int32,  # or -1
    old_who=np.int32,
    first_old_spell=np.int32,  # in `Problem.old_spells`
    is_first=np.bool_,  # of its lot
    is_last=np.bool_,
    pausable=np.bool_,
)
# A step on one machine. Its crew is the workers who take this long there.
OPTION = record_type(
    duration=np.int64,
    setup=np.int64,  # the step's own
    machine=np.uint32,  # slot; 0 for a subcontractor and for the way home
    station=np.uint32,
    crew=np.uint32,
    first_member=np.int32,  # in `Problem.crew_members`
    crew_size=np.int32,
)
LOT = record_type(
    first_task=np.int64,
    end_task=np.int64,  # one past its last
    station=np.int64,  # where it stands at first
    machine=np.int64,  # the same as a slot, or 0
    job=np.int64,
    # In `Problem.links`: the lots that it waits for, and then those that wait for it.
    first_component=np.int64,
    first_assembly=np.int64,
    end_assembly=np.int64,
)
JOB = record_type(due=np.int64, weight=np.int64, past_finish=np.int64)
# Fields that end in `_at` are positions in a row of state.
TOOL = record_type(count=np.int64, free_at=np.int64)  # when each of them is free
MACHINE = record_type(
    setup_table=np.int64,
    places=np.int64,  # its buffer's and its own, or 0 for no limit
    places_at=np.int64,  # when each place is left; NEVER while a lot holds it
    arrival_at=np.int64,  # the last lot's arrival
    overflow_at=np.int64,  # how many lots found no place
)
# A span in which a calendar is open. A calendar goes by the number of its first window.
WINDOW = record_type(
    opens=np.int64,
    closes=np.int64,
    calendar=np.int64,
    last=np.int64,  # the calendar's last window
    worker_away=np.int64,  # when the worker is first away before the next window, or NEVER
    worker_leaves=np.int64,  # the same, for longer than a break
)
# A worker's part of a step that changes hands.
SPELL = record_type(
    task=np.int64, worker=np.int64, start=np.int64, end=np.int64, stretch_start=np.int64
)
SIZES = record_type(
    first_machine=np.int64,  # slot
    first_worker=np.int64,
    first_agv=np.int64,
    slots=np.int64,
    # A row of state starts with the time at which each slot is free. Add a slot to these:
    family_at=np.int64,  # what a machine is set up for
    stretch_start_at=np.int64,  # when a worker's last stretch began
    station_at=np.int64,  # where an AGV stands
    operation_at=np.int64,  # what a machine ran last
    spells_at=np.int64,  # without a slot: how many of `Rows.spells` are filled
    charge_at=np.int64,  # the driving time that an AGV has left
    charges_at=np.int64,  # without a slot: how many of `Floor.charges` are filled
    booked_at=np.int64,  # and of `Floor.bookings`
    # The totals of a `SCORE` so far:
    longest_at=np.int64,
    excess_at=np.int64,
    broken_at=np.int64,
    changes_at=np.int64,
    now=np.int64,
    handling=np.int64,  # loading and unloading
    loading=np.int64,
    range=np.int64,
    # A battery gains `gain` of driving time in each `gain_time` at a charger.
    gain=np.int64,
    gain_time=np.int64,
    small_shift=np.int64,  # a start that moves less is hardly a change
    overtime=np.int64,
    min_rest=np.int64,
    listed_until=np.int64,  # the end of the calendars' windows
    past_makespan=np.int64,
    path_stride=np.int64,  # rows of paths are saved every 2**path_stride tasks
    exact_stride=np.int64,  # and rows of state every 2**exact_stride
    has_layout=np.bool_,
    has_dues=np.bool_,
    has_assemblies=np.bool_,
    is_plain=np.bool_,  # the shop has only the features that `decode_plain` knows
    has_calendars=np.bool_,
    has_setups=np.bool_,  # between families, or of steps
    has_step_setups=np.bool_,
    has_waits=np.bool_,
    has_tools=np.bool_,
    has_unattended=np.bool_,
    has_handover=np.bool_,
    has_buffers=np.bool_,
    has_old_plan=np.bool_,
    has_pins=np.bool_,  # of a start
    has_batteries=np.bool_,
    has_absences=np.bool_,  # of AGVs
    has_traffic=np.bool_,  # drives are booked on the tracks
)


# The column of `Problem.calendars` for a machine without a worker.
ALONE = -1


class Problem(NamedTuple):
    """A shop. All wolves share it."""

    sizes: Records  # one
    facts: Records  # by task
    options: Records  # each step's together, quickest first
    lots: Records  # by slot
    jobs: Records
    links: NDArray[np.int32]  # lots' slots
    machines: Records  # by slot
    tools: Records
    crew_members: NDArray[np.int32]  # workers' slots, crew after crew; the empty crew lists 0
    in_crew: NDArray[np.bool_]  # [crew, worker's slot - first_worker]
    travel: Ints  # [station, station]
    setup_rows: Ints  # [table, previous family]; the last is for the same family again
    setups: Ints  # [row, family]
    calendars: Ints  # [machine's slot - first_machine, worker's slot - first_worker or ALONE]
    windows: Records
    clock: Floats  # [0]: when the shop opens and closes, in turn; [1]: the open time until then
    first_row: Ints  # the state before the first task
    old_spells: Records  # of the plan to stay close to, between two that are no task's


# What a hunt minimises, and how. The weights turn their quantity into grains of energy.
AIM = record_type(
    cap=np.int64,  # on a worker's stretch
    heat=np.float64,  # in grains, at the start of a call
    cooling=np.float64,  # a call divides the heat by exp(cooling)
    sharpness=np.float64,  # of the smooth makespan, per grain
    smooth_share=np.float64,  # of the energy, from 0 to 1; the rest is the exact energy
    penalty=np.float64,  # for each broken rule
    load_weight=np.float64,  # the sum of all durations
    finish_weight=np.float64,  # the sum of the lots' finish times
    crew_weight=np.float64,  # the sum of the workers' finish times
    secondary_weight=np.float64,
    change_weight=np.float64,
    # In a repair, changes count most, as long as these are met:
    most_late=np.int64,  # orders
    most_tardiness=np.int64,
    most_span=np.float64,  # the makespan in open time
    # Above 0, the objective is judged under disturbances, so many standard deviations above its
    # mean.
    deviations=np.float64,
    is_repair=np.bool_,
    tardiness=np.bool_,  # is the primary objective, and not the makespan
    picks_workers=np.bool_,  # the decoder does, whatever the genes say
    exact=np.bool_,  # moves are decoded, as the smooth makespan does not tell all
)
# The greedy rule for a first schedule. Each weight multiplies a time.
RULE = record_type(
    # For choosing the next lot:
    work_left_weight=np.float64,
    idle_weight=np.float64,  # how long a free worker or AGV would wait for the lot
    empty_leg_weight=np.float64,
    machine_wait_weight=np.float64,
    setup_weight=np.float64,
    # For choosing its machine and worker:
    duration_weight=np.float64,
    trip_weight=np.float64,
    option_setup_weight=np.float64,
    noise=np.float64,  # the most grains added at random
    cap=np.int64,
    most_inside=np.int64,  # lots at machines at once
)
# How far the greedy rule has come with a lot.
QUEUED_LOT = record_type(
    task=np.int64,  # its next
    components=np.int64,  # the lots that it still waits for
    machine=np.int64,  # where it stands
    station=np.int64,
    work_left=np.int64,
    head_start=np.float64,  # grains taken off its rank
)
# Smaller is better, field by field.
SCORE = record_type(
    broken=np.int64,  # full buffers, missed pins, empty batteries, ends after `listed_until`
    excess=np.int64,  # of stretches over the cap, and of starts over their pins
    primary=np.int64,  # the makespan or the tardiness
    # A repair has in these three how far it misses its two goals, and its changes.
    # Under tardiness these two are the late orders and the makespan; else 0.
    tie_late=np.int64,
    tie_end=np.int64,
    longest=np.int64,  # stretch
    changes=np.int64,  # from the old plan
    late=np.int64,  # orders
    secondary=np.int64,  # the tardiness or the makespan
    makespan=np.int64,
    tardiness=np.int64,  # weighted, also where it is `primary` or `secondary`
    unweighted=np.int64,
)
TIMING = record_type(
    start=np.int64,
    end=np.int64,
    setup=np.int64,
    attended_until=np.int64,  # when its last worker is done with it; -1 if it needs none
    lead=np.int64,  # the least time from a trip's AGV coming free to the pick-up
    window=np.int32,  # the last used, from which the next search starts
    machine_window=np.int32,  # the same for its unattended part
    seeks_relief=np.bool_,  # whether its times depend on when other workers are free
)
STATE = record_type(
    low=np.int64,  # the move under way touched the positions from `low` to before `high`
    high=np.int64,
    edits=np.int64,  # how many tasks it saved in `Genes.kept_tasks`
    load=np.int64,  # the sum of all durations
    kept_load=np.int64,
    exact_rows=np.int64,  # the last valid row of `Rows.exact`
    front_rows=np.int64,  # the last of `Rows.front`
    back_rows=np.int64,  # the first of `Rows.back`
    mark=np.int64,  # raising it clears `Genes.marks`
    moves=np.int64,  # tried so far
    position=np.int64,  # where the sweep goes on at the next call
)

EMPTY, LOADED = range(2)
# Where a rule chooses a worker, a grain over the cap costs so much that all else only breaks ties.
OVER_CAP_COST = 1e6
# What a change from the old plan weighs: another machine, worker or AGV, and another start.
REASSIGNED, MOVED, SHIFTED = 40, 4, 1


class Genes(NamedTuple):
    """A solution under change, with what it takes to undo the change."""

    state: Records  # one
    order: NDArray[np.uint32]  # tasks by position
    tasks: Records
    kept_order: NDArray[np.uint32]
    edited: NDArray[np.uint32]  # the numbers of `kept_tasks`
    kept_tasks: Records
    carried: NDArray[np.uint32]  # the tasks that a shift takes along
    marks: Ints  # by slot
    option_weights: Floats  # the path weight of each option
    travel_weights: Floats  # [EMPTY or LOADED, station, station]
    stream: NDArray[np.uint64]


# The row of each table in `Rows` in which a move is tried.
SCRATCH = -1


class Rows(NamedTuple):
    """What is saved along the order, so that a move is scored from the row before it."""

    exact: Ints  # [cut]: a row of state
    front: Floats  # [cut, slot]: the weight of the paths that lead here
    back: Floats  # [cut, slot]: and of those that go on from here
    damping: Floats  # [cut]: a factor on all paths from here to the next, so that they fit a float
    front_stations: NDArray[np.uint32]  # [cut, AGV]: where it was last
    back_stations: NDArray[np.uint32]  # [cut, AGV]: where it picks up next
    timings: Records  # by task
    spells: Records  # in the order of decoding; whole only after decoding from the first task


BEST, LATEST = range(2)


class Best(NamedTuple):
    scores: Records  # [BEST or LATEST decoded]
    order: NDArray[np.uint32]
    tasks: Records
