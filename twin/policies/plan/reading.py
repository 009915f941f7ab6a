"""Reading a schedule into a script: each resource's order, the set-ups and the planned rests."""

from itertools import pairwise
from operator import attrgetter
from typing import Any

from shoptwin.base.ticks import to_time
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.spells import with_implied_spells
from shoptwin.twin.policies.plan.routing import Router
from shoptwin.twin.policies.plan.staffing import staff
from shoptwin.twin.policies.plan.tours import lay_out_tours
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import PlannedSpell, WorkTask


def script_of(shop: Shop, schedule: Schedule) -> Script:
    script = Script(compile_shop(shop))
    Router(script, with_implied_spells(shop, schedule)).route_all()
    works = sorted((s for s in script.tasks if isinstance(s, WorkTask)), key=attrgetter("order"))
    script.works = works
    _queue_machines(script, works)
    _queue_workers(script, works)
    _queue_tools(script, works)
    _queue_visits(script, works)
    _queue_agvs(script)
    lay_out_tours(script, schedule.charges)
    for task in script.tasks:
        task.earliest = max(task.not_before, script.ready[task.lot])
    for work in works:
        work.earliest = max(work.earliest, script.start.machine_free.get(work.machine, 0))
    return script


def _queue_machines(script: Script, works: list[WorkTask]) -> None:
    script.by_machine = {machine: [] for machine in script.shop.singles}
    script.by_worker = {worker: [] for worker in script.shop.worker_by_id}
    for work in works:
        if not work.step.outside:
            queue = script.by_machine[work.machine]
            if queue:
                work.machine_after = queue[-1].index
                work.before = queue[-1].before.after(queue[-1].step)
            else:
                work.before = script.compiled.readiness(work.machine)
            queue.append(work)
        staff(script, work)


def _queue_workers(script: Script, works: list[WorkTask]) -> None:
    spells = [spell for work in works for spell in work.spells]
    if any(work.row and work.row.stated_spells for work in works):
        spells.sort(key=_planned_order)
    for spell in spells:
        script.by_worker[spell.worker].append(spell)
    min_rest = script.compiled.min_rest
    for queue in script.by_worker.values():
        planned = [(spell, spell.end) for spell in queue if spell.end is not None]
        for (_, end), (spell, _) in pairwise(planned):
            spell.follows_rest = spell.not_before - end >= min_rest


def _planned_order(spell: PlannedSpell) -> tuple[Any, ...]:
    """A step's first spell has the step's own turn; a later one, the turn of its times."""
    if spell is spell.work.spells[0]:
        return spell.work.order
    return to_time(spell.not_before), to_time(spell.end or 0), *spell.work.order[2:]


def _queue_tools(script: Script, works: list[WorkTask]) -> None:
    counts = script.compiled.tools
    script.by_tool = {tool: [] for tool in counts}
    for work in works if counts else ():
        if (tool := work.step.tool) is not None:
            ahead = len(script.tools_under_way(tool)) + len(script.by_tool[tool])
            work.tool_returns = max(0, ahead + 1 - counts[tool])
            script.by_tool[tool].append(work)


def _queue_visits(script: Script, works: list[WorkTask]) -> None:
    script.visits_to = {station: [] for station in script.compiled.buffers}
    visits = [visit for visit in script.visits if visit.resident]
    visits += (work.visit for work in works if work.visit)
    for visit in dict.fromkeys(visits):
        visit.turn = len(script.visits_to[visit.machine])
        script.visits_to[visit.machine].append(visit)


def _queue_agvs(script: Script) -> None:
    script.by_agv = {agv: [] for agv in script.shop.agv_ids}
    for trip in sorted(script.trips, key=attrgetter("order")):
        queue = script.by_agv[trip.agv]
        if queue:
            trip.agv_after, queue[-1].agv_next = queue[-1].index, trip.index
        queue.append(trip)
