"""Active decoding (section 2.4.2): each trip and operation takes the first gap that holds it."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import kernel, part
from shoptwin.optimizer.paper.kernels.arrays import (
    AFTER,
    AGV,
    BEFORE,
    DESTINATION,
    END,
    MACHINE,
    NEXT_OP,
    ORDER,
    ORIGIN,
    READY,
    START,
    STATION,
    WORKER,
    Genes,
    Ints,
    Problem,
    Scratch,
)


@part
def crew_place(first_crew: Ints, crew_worker: Ints, option: int, worker: int) -> int:
    """Where the worker stands in the option's crew, or -1."""
    for place in range(first_crew[option], first_crew[option + 1]):
        if crew_worker[place] == worker:
            return place
    return -1


@part
def _clear(bookings: Ints, first_head: int, depot: int) -> None:
    for head in range(first_head, len(bookings), 2):
        bookings[head, START] = bookings[head, END] = -NEVER
        bookings[head + 1, START] = bookings[head + 1, END] = NEVER
        bookings[head, AFTER] = head + 1
        bookings[head + 1, BEFORE] = head
        bookings[head, DESTINATION] = bookings[head + 1, ORIGIN] = depot


@part
def _first_ending_after(bookings: Ints, tail: int, time: int) -> int:
    row = tail
    while bookings[bookings[row, BEFORE], END] > time:
        row = bookings[row, BEFORE]
    return row


@part
def _book(bookings: Ints, row: int, following: int, start: int, end: int) -> None:
    previous = bookings[following, BEFORE]
    bookings[row, START], bookings[row, END] = start, end
    bookings[row, BEFORE], bookings[row, AFTER] = previous, following
    bookings[previous, AFTER] = bookings[following, BEFORE] = row


@part
def _carry(
    bookings: Ints, travel: Ints, row: int, tail: int, ready: int, origin: int, destination: int
) -> int:
    """Book a trip where the AGV can make both empty legs around it, and return its end."""
    following = _first_ending_after(bookings, tail, ready)
    while True:
        previous = bookings[following, BEFORE]
        empty = travel[bookings[previous, DESTINATION], origin]
        start = max(ready, max(bookings[previous, END], 0) + empty)
        end = start + travel[origin, destination]
        onward = travel[destination, bookings[following, ORIGIN]]
        # Trips that take no time and share an instant stay in decoding order.
        if end + onward <= bookings[following, START] and start < bookings[following, END]:
            break
        following = bookings[following, AFTER]
    _book(bookings, row, following, start, end)
    bookings[row, ORIGIN], bookings[row, DESTINATION] = origin, destination
    return end


@part
def _rested_start(
    bookings: Ints, following: int, start: int, time: int, min_rest: int, limit: int
) -> int:
    """`start` if the stretch this work would join keeps to the limit, else the next to try."""
    previous = row = bookings[following, BEFORE]
    first, last = start, start + time
    while first - bookings[row, END] < min_rest:
        first, row = bookings[row, START], bookings[row, BEFORE]
    row = following
    while bookings[row, START] - last < min_rest:
        last, row = bookings[row, END], bookings[row, AFTER]
    if last - first <= limit:
        return start
    rested = bookings[previous, END] + min_rest
    return min(rested if rested > start else NEVER, bookings[following, END])


@part
def _common_gap(
    bookings: Ints, machine: int, worker: int, start: int, time: int, min_rest: int, limit: int
) -> tuple[int, int, int]:
    """The earliest start, and the bookings that follow it, given the two lists' tails."""
    machine = _first_ending_after(bookings, machine, start)
    worker = _first_ending_after(bookings, worker, start)
    while True:
        if bookings[machine, START] < start + time:
            start = bookings[machine, END]
        elif bookings[worker, START] < start + time:
            start = bookings[worker, END]
        else:
            rested = start
            if limit < NEVER:
                rested = _rested_start(bookings, worker, start, time, min_rest, limit)
            if rested == start:
                return start, machine, worker
            start = rested
        while bookings[machine, END] <= start:
            machine = bookings[machine, AFTER]
        while bookings[worker, END] <= start:
            worker = bookings[worker, AFTER]


@part
def _longest_stretch(bookings: Ints, first_head: int, workers: int, min_rest: int) -> int:
    longest = 0
    for head in range(first_head, first_head + 2 * workers, 2):
        row, began, ended = bookings[head, AFTER], 0, -NEVER
        while row != head + 1:
            if bookings[row, START] - ended >= min_rest:
                began = bookings[row, START]
            ended = bookings[row, END]
            longest = max(longest, ended - began)
            row = bookings[row, AFTER]
    return longest


@kernel
def decode(problem: Problem, scratch: Scratch, genes: Genes) -> tuple[int, int]:
    """Fill `scratch.bookings`, and return the makespan and the continuous work."""
    bookings, jobs, size = scratch.bookings, scratch.jobs, genes.shape[1]
    machine_heads = 3 * size + len(jobs)
    worker_heads = machine_heads + 2 * problem.machines
    agv_heads = worker_heads + 2 * problem.workers
    _clear(bookings, machine_heads, problem.depot)
    for job in range(len(jobs)):
        jobs[job, NEXT_OP], jobs[job, READY] = problem.first_op[job], 0
        jobs[job, STATION] = problem.depot
    makespan = 0
    for position in range(size):
        job = genes[ORDER, position]
        op, ready, station = jobs[job, NEXT_OP], jobs[job, READY], jobs[job, STATION]
        option, worker = genes[MACHINE, op], genes[WORKER, op]
        machine, agv_tail = problem.option_machine[option], agv_heads + 2 * genes[AGV, op] + 1
        if problem.agvs and station != machine:
            ready = _carry(
                bookings, problem.travel, 2 * size + op, agv_tail, ready, station, machine
            )
        place = crew_place(problem.first_crew, problem.crew_worker, option, worker)
        time = problem.crew_time[place]
        start, machine_next, worker_next = _common_gap(
            bookings,
            machine_heads + 2 * machine + 1,
            worker_heads + 2 * worker + 1,
            ready,
            time,
            problem.min_rest,
            problem.work_limit,
        )
        ready = start + time
        _book(bookings, op, machine_next, start, ready)
        _book(bookings, size + op, worker_next, start, ready)
        if problem.returns and op + 1 == problem.first_op[job + 1] and machine != problem.depot:
            ready = _carry(
                bookings, problem.travel, 3 * size + job, agv_tail, ready, machine, problem.depot
            )
        jobs[job, NEXT_OP], jobs[job, READY], jobs[job, STATION] = op + 1, ready, machine
        makespan = max(makespan, ready)
    workers = problem.workers if problem.staffed else 0
    return makespan, _longest_stretch(bookings, worker_heads, workers, problem.min_rest)


@part
def objectives(problem: Problem, scratch: Scratch, genes: Genes) -> tuple[int, int]:
    """What the search minimises. With makespan alone, the second objective is always 0."""
    makespan, work = decode(problem, scratch, genes)
    return makespan, work if problem.two_objectives else 0


@kernel
def score(problem: Problem, scratch: Scratch, genes: Genes, scores: Ints) -> None:
    """Score a group. After a halt, all but its first individual get the worst score."""
    for i in range(len(genes)):
        if i and scratch.halt[0]:
            scores[i, 0] = scores[i, 1] = NEVER
        else:
            scores[i, 0], scores[i, 1] = objectives(problem, scratch, genes[i])
