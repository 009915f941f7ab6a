"""Reading a schedule into a script: each resource's order, the set-ups and the planned rests."""

from itertools import pairwise
from operator import attrgetter

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.twin.dispatch import dispatch
from shoptwin.twin.routing import Router
from shoptwin.twin.tasks import NONE, Script, TripTask, WorkTask


def script_of(shop: Shop, schedule: Schedule) -> Script:
    script = Script(compile_shop(shop))
    Router(script, schedule).route_all()
    works = sorted((s for s in script.tasks if isinstance(s, WorkTask)), key=attrgetter("order"))
    script.works = works
    _queue_machines(script, works)
    _queue_workers(script, works)
    _queue_visits(script, works)
    if script.dispatched:
        dispatch(script, works)
    _queue_agvs(script)
    return script


def _queue_machines(script: Script, works: list[WorkTask]) -> None:
    script.by_machine = {machine: [] for machine in script.shop.machine_by_id}
    families = dict(script.start.machine_family)
    for work in works:
        queue = script.by_machine[work.machine]
        work.machine_after = queue[-1].index if queue else NONE
        work.setup = script.compiled.setup(work.machine, families[work.machine], work.step)
        families[work.machine] = work.step.family or families[work.machine]
        queue.append(work)


def _queue_workers(script: Script, works: list[WorkTask]) -> None:
    script.by_worker = {worker: [] for worker in script.shop.worker_by_id}
    for work in works:
        if work.worker is not None:
            queue = script.by_worker[work.worker]
            work.worker_after = queue[-1].index if queue else NONE
            queue.append(work)
    min_rest = script.compiled.min_rest
    for queue in script.by_worker.values():
        planned = [(work, work.row) for work in queue if work.row]
        for (_, row), (work, _) in pairwise(planned):
            work.follows_rest = work.not_before - to_ticks(row.end) >= min_rest


def _queue_visits(script: Script, works: list[WorkTask]) -> None:
    script.visits_to = {machine: [] for machine in script.shop.machine_by_id}
    visits = [visit for visit in script.visits if visit.resident]
    visits += (script.visits[work.visit] for work in works)
    for visit in dict.fromkeys(visits):
        visit.turn = len(script.visits_to[visit.machine])
        script.visits_to[visit.machine].append(visit)


def _queue_agvs(script: Script) -> None:
    script.by_agv = {agv: [] for agv in script.shop.agv_ids}
    for trip in sorted(
        (s for s in script.tasks if isinstance(s, TripTask)), key=attrgetter("order")
    ):
        queue = script.by_agv[trip.agv]
        trip.agv_from = script.start.agv_station[trip.agv]
        if queue:
            trip.agv_from, trip.agv_after = queue[-1].destination, queue[-1].index
            queue[-1].agv_next = trip.index
        queue.append(trip)
