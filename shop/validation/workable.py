"""Steps that no schedule can hold, found at once instead of after a long search.

Every test here errs towards letting a step through.
"""

from collections import Counter, defaultdict
from functools import cache
from itertools import islice, pairwise

from shoptwin.base.ticks import NEVER, to_time
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import duration, moment
from shoptwin.shop.model import Shop
from shoptwin.shop.shifts import Roster
from shoptwin.shop.spans import Span
from shoptwin.shop.steps import Choice, Step
from shoptwin.shop.validation.findings import Findings
from shoptwin.shop.validation.jobs import step_name

_MOST_WINDOWS = 5_000


def check_workable(shop: Shop, found: Findings) -> None:
    judge = _Judge(shop)
    index = {job.id: j for j, job in enumerate(shop.jobs)}
    for lot in judge.start.lots:
        if lot.made > lot.quantity:
            found.fault(("progress",), f"job {lot.job.id} has more pieces made than its lot holds.")
    largest: dict[tuple[str, int], Step] = {}
    for step in judge.compiled.steps:
        if step.pieces >= largest.get((step.lot.job.id, step.op), step).pieces:
            largest[step.lot.job.id, step.op] = step
    for (job, op), step in largest.items():
        at = ("jobs", index[job], "operations", op - 1)
        if cause := judge.obstacle(step):
            found.fault(at, f"{step_name(op, step.operation)} of job {job} {cause}")
        elif remark := judge.put_off(step):
            found.note(at, f"{step_name(op, step.operation)} of job {job} {remark}")


class _Judge:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.compiled = compiled = compile_shop(shop)
        self.start, self.calendars = compiled.start, compiled.calendars
        self.limit = NEVER if compiled.work_limit is None else compiled.work_limit
        self.longest_window = cache(_longest_window)
        self.longest_gap = cache(self._longest_gap)
        self.most_work = cache(self._most_work)
        self.least_setup = cache(self._least_setup)
        self.lot_counts = Counter(lot.job.id for lot in self.start.lots)
        dated = shop.start and any(shift.day for shift in shop.shifts)
        self.far = Roster(shop, shop.start).far if shop.start and dated else NEVER
        self.named_before = {setup.from_ for setup in shop.setups}
        self.families: dict[str, Counter[str | None]] = defaultdict(Counter)
        for step in compiled.steps if shop.setups else ():
            for machine in {choice.machine for choice in step.choices}:
                self.families[machine][step.family] += 1

    def obstacle(self, step: Step) -> str | None:
        """Why no machine and worker can do the step, by the pair that comes closest."""
        if self.limit == NEVER and not self.shop.shifts:
            return None
        unpaused, tiring, unfinished = [], [], []
        for choice, worker in ((c, worker) for c in step.choices for worker in c.workers):
            machine = choice.machine
            setup = self._least_own_setup(step, choice)
            if setup or self.limit < NEVER or not step.pausable:
                setup += self.least_setup(machine, step.family)
            phases = step.phases(setup, choice.processing)
            if worker is not None and not step.needs_worker(setup):
                worker = None
            calendar, hours = self.calendars.of(machine, worker), self.calendars.of(machine, None)
            work = phases.manned if worker else sum(phases)
            window, whole = self.longest_window(calendar), self.longest_window(hours)
            # Several workers can share the work, so one's hours and rests decide nothing.
            shared = worker is not None and self._changes_hands(step, machine)
            if not window:
                continue
            if not shared and self._runs_out(calendar, work):
                unfinished.append(work)
            elif not step.pausable and sum(phases) > whole:
                unpaused.append((sum(phases) - whole, sum(phases), whole))
            elif not step.pausable and work > window and not shared:
                unpaused.append((work - window, work, window))
            elif (
                worker is None
                or shared
                or work <= self.limit
                or (step.pausable and work <= self.most_work(calendar))
            ):
                return None
            else:
                tiring.append(work)
        if unfinished and not (tiring or unpaused):
            return f"takes {self._shown(min(unfinished))}, more than is left of its dated shifts."
        if tiring:
            return (
                f"takes at least {self._shown(min(tiring))}, and no break splits it into stretches "
                f"within max_continuous_work, which is {self._shown(self.limit)}."
            )
        if unpaused:
            _, work, window = min(unpaused)
            return (
                f"is not pausable and takes {self._shown(work)}, but the longest open window for "
                f"it lasts {self._shown(window)}."
            )
        return "can never run: none of its machines is ever open while one of its workers is in."

    def _least_own_setup(self, step: Step, choice: Choice) -> int:
        """A lot that follows another of its job needs none."""
        follows = self.start.machine_operation.get(choice.machine) == (step.lot.job.id, step.op)
        return 0 if follows or self.lot_counts[step.lot.job.id] > 1 else choice.setup

    def _changes_hands(self, step: Step, machine: str) -> bool:
        if not self.compiled.handover:
            return False
        crew = [w for c in step.choices if c.machine == machine for w in c.workers if w]
        return len(crew) > 1 and any(not self.calendars.workers[w].always_open for w in crew)

    def _runs_out(self, calendar: Calendar, work: int) -> bool:
        if self.far == NEVER or not calendar.once or calendar.once[-1][1] < self.far:
            return calendar.weekly == ((0, calendar.week),) and _open_for(calendar) < work
        return calendar.end_of(self.start.at, max(1, work)) >= self.far

    def put_off(self, step: Step) -> str | None:
        """Daily hours typed as absences run out, and the step would wait for that unnoticed."""
        if step.pausable or step.attended is not None or self.compiled.handover:
            return None
        waits = []
        for (machine, worker), work in step.pairs():
            absences = self.calendars.of(machine, worker).once
            if len(absences) < 2:
                return None
            window = self.longest_gap(machine, worker)
            if work <= window or absences[-1][1] <= self.start.at:
                return None
            waits.append((absences[-1][1], work, window))
        if not waits:
            return None
        until, work, window = min(waits)
        return (
            f"is not pausable and takes {self._shown(work)}, but the longest window between the "
            f"unavailable periods lasts {self._shown(window)}. It must wait until the last of them "
            f"ends, at {moment(self.shop, to_time(until))}."
        )

    def _longest_gap(self, machine: str, worker: str | None) -> int:
        absences = [(0, 0), *self.calendars.of(machine, worker).once]
        return max(later[0] - earlier[1] for earlier, later in pairwise(absences))

    def _shown(self, ticks: int) -> str:
        return duration(self.shop, to_time(ticks))

    def _least_setup(self, machine: str, family: str | None) -> int:
        before = {self.start.machine_family.get(machine)}
        here = self.families[machine]
        # The families that no set-up names as the one before are alike, so one stands for all.
        unnamed = (f for f in here if f and f != family and f not in self.named_before)
        before |= {f for f in (*self.named_before, family) if f and here[f] > (f == family)}
        before |= set(islice(unnamed, 1))
        return min(self.compiled.changeover(machine, previous, family) for previous in before)

    def _most_work(self, calendar: Calendar) -> int:
        """The longest step whose pauses can keep every stretch within the limit."""
        blocks = self._blocks(calendar)
        if blocks is None:
            return NEVER
        most = run = 0
        for block in blocks:
            opens, closes = block[0][0], block[-1][1]
            if closes - opens <= self.limit:
                run += _open_within(block, opens, closes)
            else:
                most = max(most, run + _open_within(block, opens, opens + self.limit))
                run = _open_within(block, closes - self.limit, closes)
        # Weeks repeat, so short blocks all through the last of them go on for ever.
        last_week = [b for b in blocks if b[-1][1] > blocks[-1][-1][1] - 2 * calendar.week]
        if calendar.weekly and all(b[-1][1] - b[0][0] <= self.limit for b in last_week):
            return NEVER
        return most

    def _blocks(self, calendar: Calendar) -> list[list[Span]] | None:
        """Open windows, grouped where no rest parts them; None if there are too many to tell."""
        min_rest = self.compiled.min_rest
        settled = max(self.start.at, calendar.settled)
        blocks: list[list[Span]] = []
        for window in islice(calendar.windows(self.start.at), _MOST_WINDOWS):
            if blocks and window[0] - blocks[-1][-1][1] < min_rest:
                blocks[-1].append(window)
            else:
                blocks.append([window])
            if window[1] > settled + 4 * calendar.week:
                return blocks
        return None


def _longest_window(calendar: Calendar) -> int:
    """Absences end some day, so only the weekly pattern can shut a step out for good."""
    weekly = calendar.weekly
    if not weekly:
        return NEVER
    reopenings = [start for start, _ in weekly[1:]] + [weekly[0][0] + calendar.week]
    windows = [(opens, closes) for (_, opens), closes in zip(weekly, reopenings, strict=True)]
    for start, end in calendar.lifted:
        windows += calendar.open_between(start - calendar.week, end + calendar.week)
    return max(closes - opens for opens, closes in windows)


def _open_for(calendar: Calendar) -> int:
    return sum(closes - opens for opens, closes in calendar.open_between(0, calendar.settled))


def _open_within(windows: list[Span], start: int, end: int) -> int:
    return sum(max(0, min(end, closes) - max(start, opens)) for opens, closes in windows)
