"""A rough plan of a shop: made from a solution, annealed, and dispatched into a solution again."""

from typing import NamedTuple, TypeVar

import numpy as np

from shoptwin.optimizer.modgwo.encoding.hours import open_times
from shoptwin.optimizer.modgwo.encoding.reliefs import step_mask
from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels import rough_arrays as arrays
from shoptwin.optimizer.modgwo.kernels.arrays import Floats
from shoptwin.optimizer.modgwo.kernels.dispatch import dispatch
from shoptwin.optimizer.modgwo.kernels.rough import anneal_rough
from shoptwin.optimizer.modgwo.methods.capacity import Capacity
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.random_stream import new_stream
from shoptwin.optimizer.records import records

_MOST_PERIODS = 2000
# Units of work for resettling a step, and for dispatching and scoring a task.
_STEP_WORK, _TASK_WORK = 1000, 3000
# The periods reach this many times as far as the solution that a plan is made from.
_HORIZON = 1.1
# With queues and trips, a lot takes this many times its work at least.
_FLOW_FACTOR = 1.3
# While less than this share of the lots is late, each is wanted so many mean durations earlier.
_FEW_LATE, _EARLIER = 0.2, 0.3


class RoughWeights(NamedTuple):
    """How a rough plan is judged. Lengths are in mean durations, and costs in wasted work.

    The search tunes these on the shop at hand, from here.
    """

    period: float = 2.2
    hottest: float = 0.6
    coldest: float = 0.025
    margin: float = 1.45
    crowding: float = 0.15
    due_margin: float = 4.2
    lateness: float = 2.7
    # The same two for the end of all work.
    end_margin: float = 1.0
    end_lateness: float = 1.0
    machine_stiffness: float = 0.08
    stiffness: float = 3.0
    # The share of a pool's capacity that is kept free.
    reserve: float = 0.04
    price_step: float = 0.08
    trip_weight: float = 0.3


class DispatchWeights(NamedTuple):
    """How it is dispatched. Each weight turns its quantity into a later start."""

    # Of a task's time in the rough plan.
    turn_weight: float = 0.1
    setup_weight: float = 0.13
    idle_weight: float = 0.008
    # A task is hurried from this many mean durations before its lot would be late.
    near: float = 2.7
    hurry: float = 0.11


Weights = TypeVar("Weights", RoughWeights, DispatchWeights)


def varied(weights: Weights, spread: float, random: np.random.Generator) -> Weights:
    factors = np.exp(random.normal(0, spread, len(weights)))
    return type(weights)(*(np.array(weights) * factors).tolist())


class RoughPlan:
    def __init__(
        self,
        instance: Instance,
        capacity: Capacity,
        start: Solution,
        weights: RoughWeights,
        cap: int,
        seed: int,
    ) -> None:
        self.instance, self.weights, self.cap = instance, weights, cap
        self.problem = problem = instance.problem
        sizes, unit, count = problem.sizes[0], instance.mean_duration, instance.tasks
        self.steps = np.flatnonzero(step_mask(problem))
        self.sweep_work, self.dispatch_work = _STEP_WORK * len(self.steps), _TASK_WORK * count
        end = max(1.0, float(open_times(problem, start.score.makespan)))
        period = max(weights.period * unit, end / _MOST_PERIODS)
        self._room = self._capacities(capacity, period, int(_HORIZON * end / period) + 2)
        self._dues = open_times(problem, problem.jobs["due"][problem.lots["job"]])
        # With nothing late, or nothing due, the aim is to be done early.
        self._aims_at_end = not instance.by_tardiness or start.score.primary <= instance.goal
        self._least_end = float(open_times(problem, instance.least_makespan))
        terms = records(
            arrays.TERMS,
            1,
            period=period,
            cap=cap,
            reach=unit,
            margin=weights.margin * unit,
            crowding=weights.crowding,
            due_margin=(weights.due_margin if instance.by_tardiness else weights.end_margin) * unit,
            lateness=weights.lateness if instance.by_tardiness else weights.end_lateness,
            open_share=min(1, end / max(1, start.score.makespan - sizes["now"])),
            trip_weight=weights.trip_weight,
            price_step=weights.price_step,
            highest_price=3,
            tools_at=capacity.tools_at,
            fleet=capacity.fleet,
        )
        stops, size = self._stops(start), np.maximum(self._room.max(axis=1), 1)
        is_machine = np.arange(len(size)) <= capacity.machines
        stiffness = np.where(is_machine, weights.machine_stiffness, weights.stiffness) / size
        loads = np.zeros(self._room.shape, arrays.LOAD)
        loads["excess"] = -self._room
        self.rough = arrays.Rough(
            terms=terms,
            stops=stops,
            hints=np.full((capacity.machines, loads.shape[1]), len(stops) - 1, np.int32),
            loads=loads,
            pools=records(arrays.POOL, len(size), stiffness=stiffness, size=size),
            crew_pools=capacity.crew_pools,
            lots=self._lots(),
            stream=new_stream(seed),
        )
        by_time = self.steps[np.argsort(stops["time"][self.steps], kind="stable")]
        anneal_rough(problem, self.rough, by_time, 0)

    def _capacities(self, capacity: Capacity, period: float, count: int) -> Floats:
        room = capacity.periods(period, count) * max(0.5, 1 - self.weights.reserve)
        # A stretch is seldom filled to the cap, and breaks give some of the rests.
        rest = int(self.problem.sizes["min_rest"][0])
        room[capacity.machines + 1 : capacity.tools_at + 1] *= self.cap / (self.cap + rest)
        return room

    def _stops(self, start: Solution) -> np.ndarray:
        problem, count = self.problem, len(self.problem.facts)
        sizes, lots, row = problem.sizes[0], problem.lots, problem.first_row
        stops = records(arrays.STOP, count + int(sizes["first_worker"]) + 1)
        tasks, heads = stops[:count], stops[count:-1]
        tasks["time"] = open_times(problem, start.timings["start"]) + start.timings["setup"]
        tasks["option"] = start.vectors.option
        tasks["family"], tasks["operation"] = problem.facts["family"], problem.facts["operation"]
        tasks["lot"] = np.repeat(np.arange(len(lots)), lots["end_task"] - lots["first_task"])
        heads["time"], heads["machine"], heads["after"] = (
            -np.inf,
            np.arange(len(heads)),
            len(stops) - 1,
        )
        heads["family"] = row[sizes["family_at"] :][: len(heads)]
        stops["time"][-1] = np.inf
        return stops

    def _lots(self) -> np.ndarray:
        problem, jobs = self.problem, self.problem.lots["job"]
        weights = problem.jobs["weight"][jobs] if self.instance.by_tardiness else np.ones(len(jobs))
        return records(
            arrays.LOT_TIMES,
            len(jobs),
            release=open_times(problem, problem.first_row[: len(jobs)]),
            due=self._dues,
            weight=weights / weights.mean(),
        )

    def anneal(self, done: float, sweeps: int) -> None:
        """At the heat of a hunt that is `done` from 0 to 1."""
        weights, terms = self.weights, self.rough.terms[0]
        heat = weights.hottest * (weights.coldest / weights.hottest) ** done
        terms["heat"] = heat * self.instance.mean_duration
        if self._aims_at_end:
            end = self._soonest_end() + terms["due_margin"]
            self.rough.lots["due"] = (
                np.minimum(self._dues, end) if self.instance.by_tardiness else end
            )
        anneal_rough(self.problem, self.rough, self.steps[:0], sweeps)

    def _soonest_end(self) -> float:
        """When the fullest pool would be through, if it worked without a gap."""
        booked = (self.rough.loads["excess"] + self._room).sum(axis=1, keepdims=True)
        before = np.cumsum(self._room, axis=1) - self._room
        filled = np.clip((booked - before) / np.maximum(self._room, 1e-9), 0, 1).sum(axis=1)
        return max(self._least_end, float(filled.max() * self.rough.terms["period"][0]))

    def dispatch(self, wolf: Wolf, weights: DispatchWeights) -> None:
        """Leaves the solution with the wolf, as its best."""
        problem, rough, count = self.problem, self.rough, len(self.problem.facts)
        lots, width, near = (
            problem.lots,
            count // len(self.steps),
            weights.near * self.instance.mean_duration,
        )
        rough.terms["setup_weight"], rough.terms["idle_weight"] = (
            weights.setup_weight,
            weights.idle_weight,
        )
        times = np.repeat(rough.stops["time"][self.steps], width)
        latest = (
            rough.lots["due"][rough.stops["lot"][:count]]
            - _FLOW_FACTOR * problem.facts["work_left"]
        )
        turns = weights.turn_weight * times - weights.hurry * np.clip(
            times + near - latest, 0, near
        )
        queues = len(rough.hints) + 2
        tasks = wolf.genes.tasks
        tasks["option"] = rough.stops["option"][:count]
        wolf.clear_holds()
        # Any AGV, until a trip gets its own.
        tasks["who"] = np.arange(1, count + 1) % width
        waiting = arrays.Queues(
            tasks=records(arrays.WAITING, count, time=times, turn=turns),
            queues=records(arrays.QUEUE, queues, first=-1),
            ranks=np.full(queues, np.inf),
            free=np.zeros(int(problem.sizes["slots"][0])),
            components=lots["first_assembly"] - lots["first_component"],
            by_time=1 + np.argsort(-times[lots["first_task"][1:]], kind="stable"),
        )
        dispatch(problem, wolf.genes, wolf.rows, wolf.floor, rough, waiting, self.cap)
        wolf.reset_best()

    def hurry_late_lots(self, wolf: Wolf) -> None:
        """Those that the wolf's solution ends late are wanted earlier from now on."""
        if not self.instance.by_tardiness:
            return
        lots, unit = self.problem.lots, self.instance.mean_duration
        ends = wolf.rows.timings["end"][lots["end_task"] - 1]
        late = ends > self.problem.jobs["due"][lots["job"]]
        if late.mean() < _FEW_LATE:
            self._dues[late] -= _EARLIER * unit
            self.rough.lots["due"][late] -= _EARLIER * unit
