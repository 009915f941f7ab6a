"""When each trip can be made, if every step is to keep its planned times (ticks)."""

from typing import NamedTuple

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, Task, TripTask, WorkTask


class Window(NamedTuple):
    """The lot is ready at `opens`, and must be down by `closes` for the start of `needed_by`.

    Only a trip back to the depot has a `due` date, and it may be needed by nothing.
    """

    opens: int
    closes: int
    length: int
    needed_by: WorkTask | None
    due: int = NEVER

    @property
    def latest(self) -> int:
        """The last start that holds up no step, and no order that can be in time."""
        return max(self.opens, min(self.closes, self.due) - self.length)


def windows_of(script: Script) -> dict[int, Window]:
    """By the index of each trip."""
    lots, compiled = script.start.lots, script.compiled
    turns = {job: turn for turn, job in enumerate(compiled.components_first)}
    in_turn = sorted(range(len(lots)), key=lambda lot: turns[lots[lot].job.id])
    tasks = [task for lot in in_turn for task in script.routes[lot]]
    opens: dict[int, int] = {}
    over: dict[int, int] = {}
    for task in tasks:
        ready = max([script.ready[task.lot], *(over[each.index] for each in before(script, task))])
        opens[task.index] = ready
        over[task.index] = task.wait + (
            to_ticks(task.row.end) if task.row else ready + length_of(script, task)
        )
    needs: dict[int, tuple[int, WorkTask | None]] = {}
    windows = {}
    for task in reversed(tasks):
        closes, work = needs.get(task.index, (NEVER, None))
        length = length_of(script, task)
        if isinstance(task, TripTask):
            job = lots[task.lot].job.id
            due = compiled.dues.get(job, NEVER) if task is script.routes[task.lot][-1] else NEVER
            windows[task.index] = Window(opens[task.index], closes, length, work, due)
        if isinstance(task, WorkTask) and task.row:
            closes, work = task.not_before, task
        elif work:
            closes -= length + task.wait
        for each in before(script, task):
            if closes < needs.get(each.index, (NEVER,))[0]:
                needs[each.index] = closes, work
    return dict(sorted(windows.items()))


def before(script: Script, task: Task) -> list[Task]:
    """What the lot must come out of first."""
    return script.components(task) if task.after == NONE else [script.tasks[task.after]]


def length_of(script: Script, task: Task) -> int:
    """With nothing in the way."""
    if isinstance(task, WorkTask):
        return sum(task.parts)
    return script.compiled.trip(task.origin, task.destination)
