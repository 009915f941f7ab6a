"""The benchmark formats: .fjs, .fjs with workers, and .dat with a travel matrix."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import length_hint

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import refusal
from shoptwin.formats.records import whole
from shoptwin.layouts.builtin import numbered_layout
from shoptwin.shop.limits import MAX_MACHINES, MAX_OPERATIONS, MAX_WORKERS
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop, Worker
from shoptwin.shop.validate import shop_faults, validate
from shoptwin.shop.validation.findings import Location

# The published .dat sets are all for two AGVs, and the files do not say so.
DAT_AGVS = 2

_NUMBER = re.compile(r"[-+]?([0-9]{1,30}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")

Line = tuple[int, list[str]]
# Machine, worker and time, numbered as in the file.
Choice = tuple[int, int | None, float]


@dataclass
class _Reading:
    """The job lines, taken to hold workers or not. A line that is malformed gives no steps."""

    workers: int
    jobs: list[list[list[Choice]]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)
    surplus: dict[int, str] = field(default_factory=dict)

    @property
    def oddities(self) -> int:
        return len(self.faults) + len(self.surplus)


def shop_from_fjs(
    text: str, source: str, name: str, *, with_matrix: bool, remarks: Remarks = UNHEARD
) -> Shop:
    lines = [(n, line.split()) for n, line in enumerate(text.splitlines(), 1) if line.split()]
    jobs, machines, workers = _header(lines[0], source)
    body = lines[1:]
    split = max(jobs, len(body) - machines - 1) if with_matrix else len(body)
    if with_matrix and _is_matrix(body[-machines - 1 :], machines + 1):
        split = len(body) - machines - 1
    _refuse_too_many(body[:split], jobs, source)
    reading = _best_reading(body[:split], jobs, workers, source, remarks)
    matrix = body[split:]

    def place(at: Location) -> str:
        if at[:1] == ("jobs",) and len(at) > 1:
            return f"{source}, line {reading.lines[int(at[1])]}"
        if at[:2] == ("layout", "travel") and len(at) > 2:
            return f"{source}, line {matrix[int(at[2])][0]}"
        return source

    faults = [Fault(place(("jobs", j)), cause) for j, cause in reading.faults.items()]
    if len(reading.jobs) != jobs:
        how = "is cut off: it has" if len(reading.jobs) < jobs else "has"
        cause = f"the file {how} {len(reading.jobs)} job lines, but its first line says {jobs}."
        faults.append(Fault(source, cause))
    travel = _travel(matrix, source, faults) if with_matrix else None
    shop = _build(reading, machines, travel, name)
    if faults:
        known: set[Location] = {("jobs", j) for j in reading.faults}
        raise InputError(faults + shop_faults(shop, place=place, known=known))
    validate(shop, place=place, remarks=remarks)
    for j, words in reading.surplus.items():
        remark = f'job J{j + 1} goes on with "{words}" after its last step. That is left out.'
        remarks.add(Fault(place(("jobs", j)), remark))
    return shop


def _header(line: Line, source: str) -> tuple[int, int, int]:
    """Jobs, machines, and the third number if that can be a count of workers."""
    number, words = line
    place = f"{source}, line {number}"
    if len(words) not in (2, 3) or not all(map(_is_count, words[:2])):
        raise refusal(place, "must give the numbers of jobs and machines, and at most one more.")
    if not _NUMBER.fullmatch(words[-1].replace(",", ".")):
        raise refusal(place, f'"{words[-1]}" is not a number.')
    jobs, machines = int(words[0]), int(words[1])
    if jobs > MAX_OPERATIONS or machines > MAX_MACHINES:
        limits = f"{MAX_OPERATIONS:,} operations and {MAX_MACHINES} machines"
        raise refusal(place, f"{jobs:,} jobs on {machines:,} machines; the limit is {limits}.")
    third = int(words[2]) if words[2:] and _is_count(words[2]) else 0
    if third > MAX_WORKERS:
        raise refusal(place, f"{third:,} workers; the limit is {MAX_WORKERS:,}.")
    return jobs, machines, third


def _refuse_too_many(lines: list[Line], jobs: int, source: str) -> None:
    """Each job's line begins with its number of steps, unless jobs run over several lines."""
    steps = sum(int(words[0]) for _, words in lines if _is_count(words[0]))
    if len(lines) > 2 * MAX_OPERATIONS or (len(lines) == jobs and steps > MAX_OPERATIONS):
        raise refusal(source, f"has too many operations; the limit is {MAX_OPERATIONS:,}.")


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19


def _is_matrix(lines: list[Line], size: int) -> bool:
    return len(lines) == size and all(len(words) == size for _, words in lines)


def _best_reading(
    lines: list[Line], jobs: int, workers: int, source: str, remarks: Remarks
) -> _Reading:
    """The third number of the first line counts workers in some files and not in others."""
    readings = [_read_lines(lines, count) for count in dict.fromkeys((0, workers))]
    if len(lines) > jobs:
        readings += filter(None, (_read_wrapped(lines, jobs, n) for n in {0, workers}))
    sound = [reading for reading in readings if not reading.oddities and len(reading.jobs) == jobs]
    if len(sound) > 1 and jobs:
        remark = f"{source}: could be read with workers or without; it is read without."
        remarks.add(remark)
    return min(sound or readings, key=lambda reading: (reading.oddities, reading.workers))


def _read_lines(lines: list[Line], workers: int) -> _Reading:
    reading = _Reading(workers)
    for j, (number, words) in enumerate(lines):
        rest = iter(words)
        try:
            steps = _steps(rest, workers)
            left = list(rest)
            if not workers and _is_uncounted_twin(left, steps):
                reading.surplus[j] = " ".join(left)
            elif left:
                raise InputError(f"has more numbers than its steps need ({len(left)} too many).")
        except InputError as error:
            steps, reading.faults[j] = [], f"job J{j + 1} {error}"
        reading.jobs.append(steps)
        reading.lines.append(number)
    return reading


def _is_uncounted_twin(words: list[str], steps: list[list[Choice]]) -> bool:
    """A published instance lists the next machine, at the same time, without counting it."""
    if not steps or not steps[-1] or not all(map(_is_count, words)):
        return False
    machine, _, time = steps[-1][-1]
    return list(map(int, words)) == [machine + 1, time]


def _read_wrapped(lines: list[Line], jobs: int, workers: int) -> _Reading | None:
    """For copies in which a job runs over several lines."""
    reading = _Reading(workers)
    numbers = [number for number, words in lines for _ in words]
    rest = iter([word for _, words in lines for word in words])
    try:
        for _ in range(jobs):
            left = length_hint(rest)
            reading.jobs.append(_steps(rest, workers))
            reading.lines.append(numbers[-left])
    except InputError:
        return None
    return reading if next(rest, None) is None else None


def _steps(words: Iterator[str], workers: int) -> list[list[Choice]]:
    steps = []
    for _ in range(_count(words, "a number of steps")):
        choices: list[Choice] = []
        for _ in range(_count(words, "a number of machines")):
            machine = _count(words, "a machine's number")
            for _ in range(_count(words, "a number of workers") if workers else 1):
                worker = _count(words, "a worker's number") if workers else None
                choices.append((machine, worker, _time(_next(words, "a time"))))
        steps.append(choices)
    return steps


def _next(words: Iterator[str], what: str) -> str:
    word = next(words, None)
    if word is None:
        raise InputError(f"is cut off where {what} should follow.")
    return word


def _count(words: Iterator[str], what: str) -> int:
    word = _next(words, what)
    if not _is_count(word):
        raise InputError(f'has "{word[:40]}" where {what} should be.')
    return int(word)


def _time(word: str) -> float:
    if not _NUMBER.fullmatch(word):
        raise InputError(f'has "{word[:40]}" where a time should be.')
    return whole(float(word))


def _travel(matrix: list[Line], source: str, faults: list[Fault]) -> list[tuple[float, ...]]:
    rows = []
    for number, words in matrix:
        try:
            rows.append(tuple(map(_time, words)))
        except InputError as error:
            faults.append(Fault(f"{source}, line {number}", f"the travel matrix {error}"))
            rows.append((0,) * len(words))
    return rows


def _build(
    reading: _Reading, machines: int, travel: list[tuple[float, ...]] | None, name: str
) -> Shop:
    choices = [choice for job in reading.jobs for step in job for choice in step]
    machine_shift = _shift({machine for machine, _, _ in choices}, machines)
    worker_shift = _shift({w for _, w, _ in choices if w is not None}, reading.workers)

    def option(machine: int, worker: int | None, time: float) -> Option:
        who = None if worker is None else f"W{worker + worker_shift}"
        return Option(f"M{machine + machine_shift}", time, who)

    jobs = tuple(
        Job(f"J{j}", tuple(Operation(tuple(option(*choice) for choice in step)) for step in steps))
        for j, steps in enumerate(reading.jobs, start=1)
    )
    ids = [f"M{m}" for m in range(1, machines + 1)]
    skills = {(o.worker, o.machine) for job in jobs for op in job.operations for o in op.options}
    workers = tuple(
        Worker(f"W{w}", tuple(machine for machine in ids if (f"W{w}", machine) in skills))
        for w in range(1, reading.workers + 1)
    )
    layout = None if travel is None else numbered_layout(tuple(travel), machines)
    agvs = DAT_AGVS if layout else 0
    return Shop(tuple(map(Machine, ids)), jobs, workers, agvs, layout, name=name)


def _shift(used: set[int], count: int) -> int:
    """1 for a file numbered from 0. One that uses both 0 and `count` is left to be refused."""
    return int(0 in used and count not in used)
