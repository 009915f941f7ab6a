"""One search from start to end: the front in free flow, then steadiness, traffic and calm."""

from concurrent.futures import ThreadPoolExecutor

from shoptwin.base.ticks import to_time
from shoptwin.optimizer.front import spread
from shoptwin.optimizer.modgwo.calming import Calming
from shoptwin.optimizer.modgwo.chance import Chance
from shoptwin.optimizer.modgwo.course import Course
from shoptwin.optimizer.modgwo.encoding import Encoding
from shoptwin.optimizer.modgwo.on_tracks import plan_traffic, traffic_share
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.pins import missed_pins
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.modgwo.steadying import steady
from shoptwin.optimizer.modgwo.translation import to_schedule
from shoptwin.optimizer.modgwo.wolf import Solution
from shoptwin.shop.checker import check
from shoptwin.shop.display import moment
from shoptwin.shop.model import Pin
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.validation.pins import pin_fault

# Of the budget.
_CALM_SHARE, _STEADY_SHARE = 0.45, 0.6
# The rules with which the decoder cannot repeat every sound schedule.
_UNREPEATABLE = ["has_buffers", "has_handover", "has_batteries"]


class Stages:
    """`last` has the front that is offered, and `others` the calm or steady solutions."""

    def __init__(self, course: Course, pack: type[Pack]) -> None:
        self.course, self.request = course, course.request
        self.free = self.last = Rounds(course, course.scales, pack)
        if course.plans_traffic:
            self.last = Rounds(course, course.scales.with_traffic())
        self.others: list[Solution] = []
        self._tried = [course.first]

    def run(self, pool: ThreadPoolExecutor) -> None:
        calms = self.request.stay_close and self.request.starts
        if self.request.reoptimise:
            self._find_front(pool, 1 - _CALM_SHARE if calms else 1)
        if calms:
            calming = Calming(self.course)
            self.others = calming.run(pool, self.last.archive.front)
            self._tried += calming.found

    def _find_front(self, pool: ThreadPoolExecutor, end: float) -> None:
        free, last, confidence = self.free, self.last, self.request.confidence
        chance = Chance(self.course.encoding, confidence) if confidence else None
        steadying = _STEADY_SHARE if chance and not chance.is_none else 0
        routing = traffic_share(free) * (1 - steadying) if last is not free else 0
        free.take_starts()
        free.run(pool, end * (1 - steadying - routing))
        if chance and steadying:
            found = steady(free, chance, pool, end * (1 - routing))
            found = [last.pack.pinned(each.vectors, each.cap) for each in found]
            self.others = [each for each in found if not (each.score.broken or each.score.excess)]
        if last is not free:
            plan_traffic(free, last, pool, end)
        self._tried += last.pack.fast_wolves

    def schedules(self) -> tuple[Schedule, ...]:
        course, shop = self.course, self.course.encoding.shop
        found = [to_schedule(course.encoding, each) for each in self.last.members()]
        if self.request.reoptimise and (
            course.plans_traffic or any(course.encoding.sizes[_UNREPEATABLE][0])
        ):
            lacks_routes = course.encoding.compiled.lacks_routes
            given = [
                measured(shop, s)
                for s in self.request.starts
                if not (course.plans_traffic and lacks_routes(s))
            ]
            found = [start for start in given if not check(shop, start)] + found
        return spread(
            found, "tardiness" if course.scales.tardiness else "makespan", course.most_schedules
        )

    def notes(self) -> tuple[str, ...]:
        """If nothing was found, the pins that the closest attempt misses."""
        if self.last.archive.front or self.others:
            return ()
        encoding, notes = self.course.encoding, []
        closest = min(self._tried[1:] or self._tried, key=lambda each: each.score[:2])
        for pin, start in pins_missed(encoding, closest):
            reason = (
                "with the work that must come before it, the other pins and the rests, the "
                f"earliest start found is {moment(encoding.shop, start)}"
            )
            notes.append(f"T{pin_fault(encoding.shop, pin, reason)[1:]}")
        return tuple(notes)


def pins_missed(encoding: Encoding, solution: Solution) -> list[tuple[Pin, float]]:
    """Each with the start that its step has."""
    missed = []
    for task in missed_pins(encoding.problem, solution).tolist():
        lot, op = encoding.steps[task // encoding.width]
        start = to_time(int(solution.timings["start"][task]) * encoding.grain)
        missed.append((encoding.compiled.pins[lot.job.id, lot.number, op], start))
    return missed
