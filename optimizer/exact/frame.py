"""What the parts of the CP-SAT model share: the time grid, and things that take time on it."""

from collections.abc import Callable
from dataclasses import dataclass

from ortools.sat.python.cp_model import CpModel, IntVar, LiteralT

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop


@dataclass(frozen=True, eq=False)
class Activity:
    """A step or a trip. `rank` orders those that take no time and share an instant."""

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
        self.compiled = compiled = compile_shop(shop)
        self.lots, steps = compiled.start.lots, compiled.steps
        work = {time for step in steps for _, time in step.pairs()}
        # The coarser the grid, the sooner a proof ends, so it fits only what this model counts.
        rest, dues = compiled.min_rest * bool(shop.workers), compiled.dues if tardiness else {}
        self.grain = compiled.grain_with((*work, compiled.handling, rest, *dues.values()))
        self.activities = 2 * len(steps) + len(self.lots)
        # Each lot may still need a trip home after its steps.
        self.horizon = (compiled.horizon + len(self.lots) * compiled.overhead) // self.grain
        drives = shop.layout.ticks if shop.layout else []
        instant_trips = not compiled.handling and any(row.count(0) > 1 for row in drives)
        self._ranked = instant_trips or 0 in work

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
