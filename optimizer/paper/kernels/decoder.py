"""Active decoding (section 2.4.2): each trip and operation takes the first gap that holds it."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import kernel, part
from shoptwin.optimizer.paper.kernels.arrays import (
    AGV,
    MACHINE,
    MAKESPAN,
    ORDER,
    WORK,
    WORKER,
    Genes,
    Ints,
    Problem,
    Scratch,
)
from shoptwin.optimizer.records import Records


@part
def crew_place(first_crew: Ints, crew_worker: Ints, option: int, worker: int) -> int:
    """Where the worker stands in the option's crew, or -1."""
    for place in range(first_crew[option], first_crew[option + 1]):
        if crew_worker[place] == worker:
            return place
    return -1


@part
def _clear(bookings: Records, first_head: int, depot: int) -> None:
    for head in range(first_head, len(bookings), 2):
        bookings[head].start = bookings[head].end = -NEVER
        bookings[head + 1].start = bookings[head + 1].end = NEVER
        bookings[head].after = head + 1
        bookings[head + 1].before = head
        bookings[head].destination = bookings[head + 1].origin = depot


@part
def _first_ending_after(bookings: Records, tail: int, time: int) -> int:
    row = tail
    while bookings[bookings[row].before].end > time:
        row = bookings[row].before
    return row


@part
def _book(bookings: Records, row: int, following: int, start: int, end: int) -> None:
    previous = bookings[following].before
    bookings[row].start, bookings[row].end = start, end
    bookings[row].before, bookings[row].after = previous, following
    bookings[previous].after = bookings[following].before = row


@part
def _book_trip(
    bookings: Records, travel: Ints, row: int, tail: int, ready: int, origin: int, destination: int
) -> int:
    """Book a trip where the AGV can make both empty legs around it, and return its end."""
    following = _first_ending_after(bookings, tail, ready)
    while True:
        previous = bookings[following].before
        empty = travel[bookings[previous].destination, origin]
        start = max(ready, max(bookings[previous].end, 0) + empty)
        end = start + travel[origin, destination]
        onward = travel[destination, bookings[following].origin]
        # Trips that take no time and share an instant stay in decoding order.
        if end + onward <= bookings[following].start and start < bookings[following].end:
            break
        following = bookings[following].after
    _book(bookings, row, following, start, end)
    bookings[row].origin, bookings[row].destination = origin, destination
    return end


@part
def _rested_start(
    bookings: Records, following: int, start: int, time: int, min_rest: int, limit: int
) -> int:
    """`start` if the stretch this work would join keeps to the limit, else the next to try."""
    previous = row = bookings[following].before
    first, last = start, start + time
    while first - bookings[row].end < min_rest:
        first, row = bookings[row].start, bookings[row].before
    row = following
    while bookings[row].start - last < min_rest:
        last, row = bookings[row].end, bookings[row].after
    if last - first <= limit:
        return start
    rested = bookings[previous].end + min_rest
    return min(rested if rested > start else NEVER, bookings[following].end)


@part
def _common_gap(
    bookings: Records, machine: int, worker: int, start: int, time: int, min_rest: int, limit: int
) -> tuple[int, int, int]:
    """The earliest start, and the bookings that follow it, given the two lists' tails."""
    machine = _first_ending_after(bookings, machine, start)
    worker = _first_ending_after(bookings, worker, start)
    while True:
        if bookings[machine].start < start + time:
            start = bookings[machine].end
        elif bookings[worker].start < start + time:
            start = bookings[worker].end
        else:
            rested = start
            if limit < NEVER:
                rested = _rested_start(bookings, worker, start, time, min_rest, limit)
            if rested == start:
                return start, machine, worker
            start = rested
        while bookings[machine].end <= start:
            machine = bookings[machine].after
        while bookings[worker].end <= start:
            worker = bookings[worker].after


@part
def _longest_stretch(bookings: Records, first_head: int, workers: int, min_rest: int) -> int:
    longest = 0
    for head in range(first_head, first_head + 2 * workers, 2):
        row, began, ended = bookings[head].after, 0, -NEVER
        while row != head + 1:
            if bookings[row].start - ended >= min_rest:
                began = bookings[row].start
            ended = bookings[row].end
            longest = max(longest, ended - began)
            row = bookings[row].after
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
        jobs[job].next_op, jobs[job].ready = problem.first_op[job], 0
        jobs[job].station = problem.depot
    makespan = 0
    for position in range(size):
        job = genes[ORDER, position]
        op, ready, station = jobs[job].next_op, jobs[job].ready, jobs[job].station
        option, worker = genes[MACHINE, op], genes[WORKER, op]
        machine, agv_tail = problem.option_machine[option], agv_heads + 2 * genes[AGV, op] + 1
        if problem.agvs and station != machine:
            ready = _book_trip(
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
        if (
            problem.returns_to_depot
            and op + 1 == problem.first_op[job + 1]
            and machine != problem.depot
        ):
            ready = _book_trip(
                bookings, problem.travel, 3 * size + job, agv_tail, ready, machine, problem.depot
            )
        jobs[job].next_op, jobs[job].ready, jobs[job].station = op + 1, ready, machine
        makespan = max(makespan, ready)
    workers = problem.workers if problem.has_workers else 0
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
            scores[i, MAKESPAN] = scores[i, WORK] = NEVER
        else:
            scores[i, MAKESPAN], scores[i, WORK] = objectives(problem, scratch, genes[i])
