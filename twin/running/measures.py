"""One run's figures, from its tally. Times are in the shop's unit, and None is "none to count"."""

from collections.abc import Iterable
from dataclasses import asdict
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from shoptwin.base.ticks import NEVER, TICKS_PER_UNIT, to_time
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.span_sums import Ticks
from shoptwin.twin.policies.rules.watcher import Wait
from shoptwin.twin.running.open_clock import OpenClock
from shoptwin.twin.running.spans import Level, as_rows, means_by_end
from shoptwin.twin.running.tally import Tally

Figures = dict[str, float | None]
Curve = list[float | None]
_PERCENTILES = (50, 90, 95)


class Growth(NamedTuple):
    """The orders that `arrived`, and by how many more were unfinished after each half."""

    arrived: int
    first_half: int
    second_half: int


class Measures(NamedTuple):
    """`machines` are the shop's, a group as one. `judged` counts the orders behind `on_time`.

    `use` has the fields of a `Use`. `curves` are by figure, and then by machine or "".
    """

    figures: Figures
    machines: dict[str, Figures]
    workers: dict[str, Figures]
    tools: dict[str, Figures]
    use: dict[str, Any]
    judged: int
    growth: Growth
    curves: dict[str, dict[str, Curve]]


class Measuring:
    """Of the time from `since` to `until`, which has so many working `days`."""

    def __init__(
        self, compiled: CompiledShop, tally: Tally, since: int, until: int, days: float
    ) -> None:
        self._compiled, self._tally, self._days = compiled, tally, days
        self._since, self._until, self._whole = since, until, np.array([since, until])
        self._clock = OpenClock(compiled.shop, compiled.start.at, until)
        self._orders = as_rows([tally.orders], 4)
        self._lives = self._orders[:, [0, 2]]
        self._on_floor = Level(self._orders[:, [1, 2]])
        self._outside = Level(self._orders[:, [0, 1]])
        self._pickups = as_rows(tally.waits[Wait.PICKUP].values())

    def measures(self, edges: Ticks | None = None) -> Measures:
        """With curves between the `edges`, if there are any."""
        compiled, since, until = self._compiled, self._since, self._until
        use = self._tally.busy.use(compiled, since, until)
        machines = {
            name: self._machine(name) | {"use": fmean(use.machines[each] for each in singles)}
            for name, singles in compiled.shop.members.items()
        }
        workers = {name: self._worker(name) | {"use": share} for name, share in use.workers.items()}
        longest = (each["longest_stretch"] or 0 for each in workers.values())
        figures = self._of_orders() | {
            "wait_for_pickup": _mean(self._lengths(self._pickups)),
            "continuous_work": max(longest, default=0),
            "agv_use": fmean(use.agvs.values()) if compiled.shop.layout and use.agvs else None,
        }
        tools = {tool: self._tool(tool) for tool in compiled.tools}
        judged = int((self._finished()[:, 3] < NEVER).sum())
        curves = {} if edges is None else self._curves(edges)
        return Measures(
            figures, machines, workers, tools, asdict(use), judged, self._growth(), curves
        )

    def _finished(self) -> Ticks:
        finish = self._orders[:, 2]
        return self._orders[(finish >= self._since) & (finish <= self._until)]

    def _of_orders(self) -> Figures:
        release, _, finish, due = self._finished().T
        leads, late = (finish - release) / TICKS_PER_UNIT, (finish - due)[due < NEVER]
        percentiles = {
            f"lead_time_p{p}": float(np.percentile(leads, p)) if len(leads) else None
            for p in _PERCENTILES
        }
        return {
            "lead_time": _mean(leads),
            **percentiles,
            "on_time": _mean(late <= 0),
            "late_orders": int((late > 0).sum()) if len(late) else None,
            "mean_tardiness": _mean(np.maximum(0, late) / TICKS_PER_UNIT),
            "throughput": len(leads) / self._days if self._days else None,
            "wip": self._mean_level(self._on_floor),
            "most_wip": self._on_floor.peak(self._since, self._until),
            "backlog": self._mean_level(self._outside),
        }

    def _machine(self, name: str) -> Figures:
        machine, waits = self._compiled.shop.machine_by_id[name], self._tally.waits
        queued = self._queued(name)
        queue, lying = Level(queued), as_rows(waits[wait][name] for wait in (Wait.QUEUE, Wait.DONE))
        # Lots beyond the buffer's size lie on the machine.
        buffer = Level(lying, None if machine.buffer is None else machine.buffer * machine.count)
        return {
            "wait": _mean(self._lengths(queued)),
            "queue": self._mean_level(queue),
            "most_in_queue": queue.peak(self._since, self._until),
            "buffer": self._mean_level(buffer),
            "most_in_buffer": buffer.peak(self._since, self._until),
        }

    def _queued(self, machine: str) -> Ticks:
        return as_rows(self._tally.waits[w][machine] for w in (Wait.QUEUE, Wait.QUEUE_OUTSIDE))

    def _worker(self, name: str) -> Figures:
        spans = as_rows([self._tally.stretches[name]])
        spans = spans[(spans[:, 1] > self._since) & (spans[:, 0] <= self._until)]
        lengths = spans[:, 1] - spans[:, 0]
        return {
            "longest_stretch": to_time(int(lengths.max(initial=0))),
            "mean_stretch": _mean(lengths / TICKS_PER_UNIT),
        }

    def _tool(self, name: str) -> Figures:
        held = Level(self._clock.readings(as_rows([self._tally.tools[name]])))
        mean = float(held.means(self._clock.readings(self._whole))[0])
        return {"use": mean / self._compiled.tools[name]}

    def _growth(self) -> Growth:
        ends = self._clock.readings(self._whole)
        (half,) = self._clock.moments(np.array([ends.sum() // 2]))
        first, second = np.diff(Level(self._lives).at(np.array([self._since, half, self._until])))
        releases = self._orders[:, 0]
        arrived = ((releases >= self._since) & (releases < self._until)).sum()
        return Growth(int(arrived), int(first), int(second))

    def _curves(self, edges: Ticks) -> dict[str, dict[str, Curve]]:
        compiled, shop = self._compiled, self._compiled.shop
        use = self._tally.busy.curves(compiled, edges.tolist())
        dated = self._orders[self._orders[:, 3] < NEVER]
        is_on_time = dated[:, 2] <= dated[:, 3]
        whole = {
            "wip": self._on_floor.means(edges).tolist(),
            "backlog": self._outside.means(edges).tolist(),
            "lead_time": _mean_lengths(self._lives, edges),
            "on_time": means_by_end(dated[:, 1:3], is_on_time.astype(np.float64), edges),
            "finished": np.histogram(self._lives[:, 1], edges)[0].tolist(),
            "wait_for_pickup": _mean_lengths(self._pickups, edges),
            "agv_use": mean_curve(use["agv"].values()),
        }
        return {name: {"": curve} for name, curve in whole.items()} | {
            "queue": {m: Level(self._queued(m)).means(edges).tolist() for m in shop.members},
            "use": {
                m: mean_curve(map(use["machine"].__getitem__, s)) for m, s in shop.members.items()
            },
        }

    def _lengths(self, spans: Ticks) -> Any:
        """Of those that ended within the time."""
        ended = spans[(spans[:, 1] >= self._since) & (spans[:, 1] <= self._until)]
        return (ended[:, 1] - ended[:, 0]) / TICKS_PER_UNIT

    def _mean_level(self, level: Level) -> float:
        return float(level.means(self._whole)[0])


def mean_curve(curves: Iterable[Curve]) -> Curve:
    """Point by point, of the values that there are."""
    points = ([value for value in each if value is not None] for each in zip(*curves, strict=True))
    return [fmean(values) if values else None for values in points]


def _mean_lengths(spans: Ticks, edges: Ticks) -> Curve:
    ended = spans[spans[:, 1] < NEVER]
    return means_by_end(ended, (ended[:, 1] - ended[:, 0]) / TICKS_PER_UNIT, edges)


def _mean(values: Any) -> float | None:
    return float(values.mean()) if len(values) else None
