"""What the parts of the CP-SAT model share: the time grid, and things that take time on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python.cp_model import CpModel, IntVar, LiteralT

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.model import Shop
from shoptwin.shop.start import start_of


@dataclass(frozen=True, eq=False)
class Activity:
    """An operation or a trip. `rank` orders those that take no time and share an instant."""

    start: IntVar
    size: IntVar
    end: IntVar
    rank: IntVar | None


class Frame:
    """The model counts in `grain`s: the most ticks that divide every time the shop states.

    `check_in` is called now and then while the model is built, and may raise to end that.
    """

    def __init__(self, shop: Shop, tardiness: bool, check_in: Callable[[], None]) -> None:
        self.shop, self.model, self.check_in = shop, CpModel(), check_in
        self.lots = start_of(shop).lots
        rules = shop.rules
        self.handling = to_ticks(rules.load_time) + to_ticks(rules.unload_time)
        work = [
            [lot.quantity * to_ticks(time) for time in shop.piece_times(operation).values()]
            for lot in self.lots
            for operation in lot.job.operations
        ]
        drives = [ticks for row in shop.layout.ticks for ticks in row] if shop.layout else []
        setups = [to_ticks(setup.time) for setup in shop.setups]
        releases = [lot.ready for lot in self.lots]
        stated = [rules.min_rest, rules.max_continuous_work] if shop.workers else []
        stated += [job.due for job in shop.jobs] if tardiness else []
        times = [*drives, *setups, *releases, *(to_ticks(time or 0) for time in stated)]
        times += [self.handling, *(ticks for choices in work for ticks in choices)]
        self.grain = math.gcd(*times) or to_ticks(1)
        self.activities = 2 * len(work) + len(self.lots)
        # Doing one thing at a time, with a rest after each, always fits.
        extra = max(setups, default=0) + 2 * max(drives, default=0) + self.handling
        extra += to_ticks(rules.min_rest) if shop.workers else 0
        serial = sum(map(max, work)) + extra * (len(work) + len(self.lots))
        self.horizon = (max(releases, default=0) + serial) // self.grain
        stations = len(shop.layout.stations) if shop.layout else 0
        instant_trips = not self.handling and drives.count(0) > stations
        self._ranked = instant_trips or any(0 in choices for choices in work)

    def grains(self, time: float) -> int:
        return to_ticks(time) // self.grain

    def time(self, grains: int) -> float:
        return to_time(grains * self.grain)

    def moment(self) -> IntVar:
        return self.model.new_int_var(0, self.horizon, "")

    def activity(self, least: int, most: int) -> Activity:
        rank = self.model.new_int_var(0, self.activities, "") if self._ranked else None
        made = Activity(self.moment(), self.model.new_int_var(least, most, ""), self.moment(), rank)
        self.model.add(made.end == made.start + made.size)
        return made

    def follows(self, first: Activity, then: Activity, *when: LiteralT, gap: int = 0) -> None:
        self.model.add(then.start >= first.end + gap).only_enforce_if(when)
        if first.rank is not None and then.rank is not None:
            self.model.add(then.rank > first.rank).only_enforce_if(when)
