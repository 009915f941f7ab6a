"""Classic dispatching rules, as a baseline for shops with workers, AGVs and whole-number times.

A non-delay simulation: whenever the shop changes, the rule ranks the waiting jobs. Each job is sent
by the AGV that reaches it first to the machine that a routing rule picks, and a machine
starts its best waiting job as soon as a worker is free.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field

from shoptwin.shop.model import Job, Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Assignment, Schedule, Trip


@dataclass
class Order:
    job: Job
    place: str
    done: int = 0
    ready: float = 0
    time: float = 0
    left: list[float] = field(default_factory=list)


RULES: dict[str, Callable[[Order], float]] = {
    "first come, first served": lambda order: order.ready,
    "shortest operation": lambda order: order.left[order.done],
    "longest operation": lambda order: -order.left[order.done],
    "most work remaining": lambda order: -sum(order.left[order.done :]),
    "least work remaining": lambda order: sum(order.left[order.done :]),
    "most operations remaining": lambda order: order.done - len(order.left),
    "nearest job": lambda order: 0,
}
# How much the work already bound for a machine counts beside travel and processing time.
ROUTINGS = {"least work ahead": 1, "quickest machine": 0}


class Floor:
    def __init__(self, shop: Shop, rule: str, routing: str) -> None:
        assert shop.layout and shop.workers
        self.shop, self.layout, self.rule = shop, shop.layout, RULES[rule]
        self.by_distance, self.queueing = rule == "nearest job", ROUTINGS[routing]
        self.to_send = [
            Order(
                job,
                shop.layout.depot,
                left=[min(o.time for o in op.options) for op in job.operations],
            )
            for job in shop.jobs
        ]
        self.queues: dict[str, list[Order]] = {machine.id: [] for machine in shop.machines}
        self.backlog = dict.fromkeys(self.queues, 0.0)
        self.free = dict.fromkeys([*self.queues, *shop.worker_by_id, *shop.agv_ids], 0.0)
        self.agv_place = dict.fromkeys(shop.agv_ids, shop.layout.depot)
        self.moments = [0.0]
        self.operations: list[Assignment] = []
        self.trips: list[Trip] = []

    def drive(self, origin: str, destination: str) -> float:
        return self.layout.travel[self.layout.index[origin]][self.layout.index[destination]]

    def send(self, now: float) -> None:
        while (idle := [agv for agv in self.agv_place if self.free[agv] <= now]) and (
            waiting := [order for order in self.to_send if order.ready <= now]
        ):
            order = min(waiting, key=self.rule)
            if self.by_distance:
                order = min(waiting, key=lambda o: self.drive(self.agv_place[idle[0]], o.place))
            option = min(
                order.job.operations[order.done].options,
                key=lambda o: (
                    self.queueing * self.backlog[o.machine]
                    + self.drive(order.place, o.machine)
                    + o.time
                ),
            )
            if option.machine != order.place:
                agv = min(idle, key=lambda agv: self.drive(self.agv_place[agv], order.place))
                start = now + self.drive(self.agv_place[agv], order.place)
                end = order.ready = self.free[agv] = start + self.drive(order.place, option.machine)
                self.trips.append(
                    Trip(order.job.id, order.done + 1, agv, order.place, option.machine, start, end)
                )
                order.place = self.agv_place[agv] = option.machine
                heapq.heappush(self.moments, end)
            order.time = option.time
            self.backlog[option.machine] += option.time
            self.to_send.remove(order)
            self.queues[option.machine].append(order)

    def start(self, now: float) -> None:
        queues = (queue for machine, queue in self.queues.items() if self.free[machine] <= now)
        for order in sorted((o for q in queues for o in q if o.ready <= now), key=self.rule):
            machine = order.place
            worker = min(self.shop.crews[machine], key=self.free.__getitem__)
            if max(self.free[machine], self.free[worker]) > now:
                continue
            end = order.ready = self.free[machine] = self.free[worker] = now + order.time
            order.done += 1
            self.operations.append(Assignment(order.job.id, order.done, machine, now, end, worker))
            self.backlog[machine] -= order.time
            self.queues[machine].remove(order)
            heapq.heappush(self.moments, end)
            if order.done < len(order.left):
                self.to_send.append(order)


def dispatch(shop: Shop, rule: str, routing: str) -> Schedule:
    floor, before = Floor(shop, rule, routing), None
    while floor.moments:
        now = heapq.heappop(floor.moments)
        if now != before:
            floor.send(now)
            floor.start(now)
        before = now
    return measured(shop, Schedule(tuple(floor.operations), tuple(floor.trips)))
