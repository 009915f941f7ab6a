"""When a new order can be delivered: at nobody's cost, or rushed."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count
from typing import Unpack

from shoptwin.base.errors import InputError, NoScheduleError, did_you_mean
from shoptwin.optimizer.modgwo.budget import default_seconds
from shoptwin.optimizer.modgwo.search import repaired
from shoptwin.optimizer.request import Status
from shoptwin.planning.replan import followed
from shoptwin.planning.solve import Search, solve
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import as_time
from shoptwin.shop.limits import MAX_WEIGHT
from shoptwin.shop.model import Job, Shop
from shoptwin.shop.objectives import finish_times, measured
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.validate import UnworkableError, validate
from shoptwin.shop.validation.size import refuse_too_large_to_search
from shoptwin.twin.replay import replay

_MOST_SECONDS = 30
# What an order's lateness weighs where it must give way to none.
_FIRST = 100


@dataclass(frozen=True)
class Offer:
    """A date for the new order, and a plan that keeps it. There the order is due then."""

    date: float
    plan: Plan


@dataclass(frozen=True)
class Payer:
    """An order that the rush makes late, or later. `due` is its due date or its promise."""

    job: str
    due: float
    before: float
    after: float


@dataclass(frozen=True)
class Quote:
    """`earliest` makes no other order late or later. `rushed` is the same if nothing beats it."""

    job: str
    like: str
    pieces: float
    earliest: Offer
    rushed: Offer
    payers: tuple[Payer, ...]
    notes: tuple[str, ...] = ()


def quote(
    plan: Plan,
    like: str,
    *,
    pieces: float | None = None,
    name: str | None = None,
    release: float | str | datetime | None = None,
    pick: int | None = None,
    **search: Unpack[Search],
) -> Quote:
    """For an order with the routing of `like`. The budget is shared by the two searches."""
    before, job = followed(plan, pick), _new_order(plan.shop, like, pieces, name, release)
    shop = replace(plan.shop, jobs=(*plan.shop.jobs, job))
    refuse_too_large_to_search(shop)
    validate(shop, place=lambda _: "")
    if search.get("time_limit") is None and search.get("iterations") is None:
        search["time_limit"] = min(_MOST_SECONDS, default_seconds(len(compile_shop(shop).steps)))
    quoting = _Quoting(plan, before, _as_gentle(shop, before), search)
    last = measured(shop, quoting.appended())
    earliest = quoting.search(0, [last], others=_FIRST, new=1)
    if quoting.payers(earliest.recommended):
        earliest = quoting.search(0, [last], others=MAX_WEIGHT, new=1, iterations=1)
    if quoting.payers(earliest.recommended):
        if quoting.payers(last) or check(shop, last) or not replay(shop, last).feasible:
            raise NoScheduleError(
                "No date was found that makes no other order late. Search for longer."
            )
        earliest = Plan(shop, (last,), replace(earliest.run, recommended_index=0))
    rushed = quoting.search(1, [earliest.recommended, before], others=None, new=_FIRST)
    safe, quick = (quoting.offer(shop, each) for each in (earliest, rushed))
    payers = quoting.payers(rushed.recommended) if quick.date < safe.date else ()
    if quick.date < safe.date and not payers:
        safe = quick
    notes = []
    if parts := plan.shop.job_by_id[like].after:
        notes.append(f"{job.id} is quoted without the components {', '.join(parts)}.")
    if undated := sum(other.id not in quoting.dates for other in plan.shop.jobs):
        notes.append(f"Orders without a due date may be put back: {undated:,}.")
    return Quote(job.id, like, job.quantity, safe, quick if payers else safe, payers, tuple(notes))


def _new_order(
    shop: Shop,
    like: str,
    pieces: float | None,
    name: str | None,
    release: float | str | datetime | None,
) -> Job:
    if like not in shop.job_by_id:
        raise InputError(f'The plan has no order "{like}".{did_you_mean(like, shop.job_by_id)}')
    if name in shop.job_by_id:
        raise InputError(f'The plan has an order "{name}" already. Give the new one another name.')
    model, now = shop.job_by_id[like], shop.progress.at if shop.progress else 0
    free = (each for n in count(2) if (each := f"{like}-{n}") not in shop.job_by_id)
    return replace(
        model,
        id=next(free) if name is None else name,
        quantity=model.quantity if pieces is None else pieces,
        release=max(now, 0 if release is None else as_time(shop, release)),
        due=None,
        after=(),
    )


def _as_gentle(shop: Shop, before: Schedule) -> Shop:
    """Nobody works longer without a rest for the new order, unless one of its steps demands it."""
    if shop.workers and before.continuous_work:
        gentle = replace(
            shop, rules=replace(shop.rules, max_continuous_work=before.continuous_work)
        )
        with suppress(UnworkableError):
            validate(gentle)
            return gentle
    return shop


class _Quoting:
    """The new order is the shop's last. `dates` are those that the others must not pass."""

    def __init__(self, plan: Plan, before: Schedule, shop: Shop, search: Search) -> None:
        self.plan, self.before, self.shop, self.budget = plan, before, shop, search
        self.job, self.finish = shop.jobs[-1], finish_times(plan.shop, before)
        self.dates = {
            job.id: min(dates)
            for job in plan.shop.jobs
            if (dates := [d for d in (job.due, plan.run.promises.get(job.id)) if d is not None])
        }

    def appended(self) -> Schedule:
        """The old schedule, with the new order after all of it."""
        last = replace(self.job, release=max(self.job.release, self.before.makespan or 0))
        return repaired(replace(self.shop, jobs=(*self.plan.shop.jobs, last)), self.before, None)[0]

    def _latest(self, job: str) -> float | None:
        return max(self.dates[job], self.finish.get(job, 0)) if job in self.dates else None

    def search(
        self,
        half: int,
        starts: list[Schedule],
        others: int | None,
        new: int,
        iterations: int | None = None,
    ) -> Plan:
        """The new order is due at once, so that its lateness is its date."""
        jobs = [
            replace(job, due=self._latest(job.id), weight=others or job.weight)
            for job in self.plan.shop.jobs
        ]
        jobs.append(replace(self.job, due=self.job.release, weight=new))
        limit, rounds, report = (
            self.budget.get("time_limit"),
            self.budget.get("iterations"),
            self.budget.get("report"),
        )

        def halved(status: Status) -> None:
            if report and iterations is None:
                report(replace(status, done=(half + status.done) / 2))

        budget = {
            "time_limit": limit and limit / 2,
            "iterations": iterations or (rounds and -(-rounds // 2)),
        }
        return solve(
            replace(self.shop, jobs=tuple(jobs)),
            objective="tardiness",
            starts=starts,
            advise=False,
            most_schedules=1,
            **{**self.budget, **budget, "report": halved},
        )

    def payers(self, schedule: Schedule) -> tuple[Payer, ...]:
        after = finish_times(self.shop, schedule)
        payers = (
            Payer(job, due, self.finish[job], after[job])
            for job, due in self.dates.items()
            if job in self.finish and after[job] > (self._latest(job) or 0)
        )
        return tuple(sorted(payers, key=lambda payer: payer.due - payer.after))

    def offer(self, shop: Shop, found: Plan) -> Offer:
        date = finish_times(shop, found.recommended)[self.job.id]
        shop = replace(shop, jobs=(*self.plan.shop.jobs, replace(self.job, due=date)))
        bounds = {
            name: bound for name, bound in found.run.lower_bounds.items() if name == "makespan"
        }
        run = replace(
            found.run,
            objective=self.plan.run.objective,
            lower_bounds={} if self.shop.rules != shop.rules else bounds,
            recommended_index=0,
            promises=self.plan.run.promises,
        )
        return Offer(date, Plan(shop, (measured(shop, found.recommended),), run))
