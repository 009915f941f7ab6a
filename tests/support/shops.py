"""Small shops for tests: written by hand in a line, or drawn at random with chosen features."""

import random
from dataclasses import replace
from datetime import date, datetime

from shoptwin.layouts.layout import Layout
from shoptwin.shop.model import (
    Job,
    Machine,
    Operation,
    Option,
    Rules,
    Setup,
    Shift,
    Shop,
    Tool,
    Worker,
)

ROUTING_FEATURES = (
    *("step_ids", "step_setups", "fixed_times", "attended", "waits", "outside", "tools", "groups"),
    *("assemblies", "weights", "handover", "rosters", "amounts", "fine_times"),
)
FEATURES = (
    "workers",
    "worker_times",
    "layout",
    "decimals",
    "zero_times",
    "calendars",
    "shifts",
    "unpausable",
    "setups",
    "lots",
    "releases",
    "due_dates",
    "loading",
    "return_to_depot",
    "work_limit",
    "buffers",
    *ROUTING_FEATURES,
)
_IMPLIED = {
    "worker_times": "workers",
    "work_limit": "workers",
    "loading": "layout",
    "return_to_depot": "layout",
    "unpausable": "calendars",
    "attended": "workers",
    "handover": "workers",
    "weights": "due_dates",
    "rosters": "shifts",
}
MONDAY = datetime(2026, 5, 11)
EVERY_DAY = tuple(range(7))


def job(name, *steps, **fields):
    """Each step is an Operation, or a dict from machine to time."""
    operations = (step if isinstance(step, Operation) else operation(step) for step in steps)
    return Job(name, tuple(operations), **fields)


def operation(times, **fields):
    return Operation(tuple(Option(machine, time) for machine, time in times.items()), **fields)


def shop_of(*jobs, workers=0, travel=None, **fields):
    """The machines are those the jobs name, unless given.

    `workers` is a number of workers who can run everything, or the workers themselves. `travel`
    is one time between any two stations, or a matrix over LU and the machines; 1 AGV by default.
    """
    named = sorted({o.machine for j in jobs for step in j.operations for o in step.options})
    machines = fields.pop("machines", tuple(map(Machine, named)))
    ids = tuple(machine.id for machine in machines)
    if isinstance(workers, int):
        workers = [Worker(f"W{n}", ids) for n in range(1, workers + 1)]
    if travel is not None:
        stations = ("LU", *ids)
        if isinstance(travel, int | float):
            travel = [[0 if a == b else travel for b in stations] for a in stations]
        fields = {"agvs": 1, "layout": Layout("LU", stations, tuple(map(tuple, travel)))} | fields
    return Shop(tuple(machines), jobs, tuple(workers), **fields)


def random_features(seed, among=FEATURES):
    """About a third of the features, for tests that want many combinations."""
    chance = random.Random(f"features {seed}")
    return tuple(feature for feature in among if chance.random() < 0.35)


def random_shop(seed, *features, jobs=None):
    """A valid shop that has a schedule: 2 to 4 jobs of 1 to 3 steps on 2 or 3 machines."""
    assert set(features) <= set(FEATURES), features
    features = {*features, *(_IMPLIED.get(name) for name in features)}
    if "handover" in features and "shifts" not in features:
        features.add("calendars")
    return _Routings(f"routings {seed}", features).added_to(_Draw(seed, features).shop(jobs))


class _Draw:
    # No step lasts longer than 2 pieces of 9 after a set-up of 5.
    LONGEST_STEP = 23

    def __init__(self, seed, features):
        self.chance = random.Random(seed)
        self.has = features.__contains__
        self.ids = tuple(f"M{n}" for n in range(1, self.chance.randint(2, 3) + 1))

    def time(self, most, *, zero=True):
        if zero and self.has("zero_times") and self.chance.random() < 0.3:
            return 0
        if self.has("decimals"):
            return self.chance.randint(1, most * 20) / 20
        return self.chance.randint(1, most)

    def some(self, items):
        return tuple(sorted(self.chance.sample(items, self.chance.randint(1, len(items)))))

    def maybe(self, feature, value, otherwise=None, share=0.7):
        return value if self.has(feature) and self.chance.random() < share else otherwise

    def shop(self, jobs):
        machines = tuple(
            Machine(
                name, buffer=self.maybe("buffers", self.chance.randint(0, 1)), **self.calendar()
            )
            for name in self.ids
        )
        self.workers = self.crew() if self.has("workers") else ()
        count = jobs or self.chance.randint(2, 4)
        orders = tuple(self.job(f"J{n}") for n in range(1, count + 1))
        shop = Shop(machines, orders, self.workers, setups=self.setups(orders), rules=self.rules())
        if self.has("layout"):
            stations = ("LU", *self.ids)
            travel = tuple(tuple(0 if a == b else self.time(9) for b in stations) for a in stations)
            layout = Layout("LU", stations, travel)
            shop = replace(shop, layout=layout, agvs=self.chance.randint(1, 3))
        if self.has("shifts"):
            holidays = self.maybe("shifts", (date(2026, 5, 12),), (), 0.3)
            start = MONDAY.replace(hour=self.chance.choice((0, 6, 23)))
            shop = replace(shop, start=start, time_unit="min", shifts=_SHIFTS, holidays=holidays)
        return shop

    def calendar(self):
        away, now = [], 0
        for _ in range(self.maybe("calendars", self.chance.randint(1, 3), 0)):
            start = now + self.time(15)
            now = round(start + self.time(8, zero=False), 6)
            away.append((round(start, 6), now))
        shifts = self.maybe("shifts", (self.chance.choice(("day", "night")),), ())
        return {"unavailable": tuple(away), "shifts": shifts}

    def crew(self):
        skills = [set(self.some(self.ids)) for _ in range(self.chance.randint(1, 3))]
        for machine in self.ids:
            self.chance.choice(skills).add(machine)
        return tuple(
            Worker(f"W{n}", tuple(sorted(machines)), **self.calendar())
            for n, machines in enumerate(skills, start=1)
        )

    def job(self, name):
        quantity, lot = self.maybe(
            "lots", self.chance.choice(((2, None), (2, 1), (3, 2))), (1, None)
        )
        return Job(
            name,
            tuple(self.operation() for _ in range(self.chance.randint(1, 3))),
            release=self.maybe("releases", self.time(15), 0),
            due=self.maybe("due_dates", self.time(40)),
            quantity=quantity,
            transfer_lot=lot,
            family=self.maybe("setups", self.chance.choice("ABC"), share=0.85),
        )

    def operation(self):
        options = []
        for machine in self.some(self.ids):
            crew = [worker.id for worker in self.workers if machine in worker.machines]
            own = self.some(crew) if self.maybe("worker_times", True) else ()
            options += [Option(machine, self.time(9), worker) for worker in own]
            if not own or self.chance.random() < 0.3:
                options.append(Option(machine, self.time(9)))
        return Operation(tuple(options), pausable=self.maybe("unpausable", False, True, 0.5))

    def setups(self, orders):
        families = sorted({order.family for order in orders if order.family})
        return tuple(
            Setup(to, self.time(5), previous, machine)
            for to in families
            for previous in (None, *families)
            for machine in (None, self.ids[0])
            if self.chance.random() < 0.4
        )

    def rules(self):
        longest = self.LONGEST_STEP if self.has("lots") else 14 if self.has("setups") else 9
        return Rules(
            min_rest=self.time(4, zero=False) if self.has("workers") else 1,
            max_continuous_work=self.maybe("work_limit", longest + self.time(5), share=1),
            return_to_depot=self.has("return_to_depot"),
            load_time=self.maybe("loading", self.time(2), 0),
            unload_time=self.maybe("loading", self.time(2), 0),
        )


class _Routings(_Draw):
    """Adds the rules of a real routing to a drawn shop."""

    def added_to(self, shop):
        jobs = tuple(self.job(order, shop.jobs[i + 1 :]) for i, order in enumerate(shop.jobs))
        needed = {operation.tool for order in jobs for operation in order.operations}
        rules, limit = shop.rules, shop.rules.max_continuous_work
        if limit and any(map(self.has, ("step_setups", "fixed_times"))):
            rules = replace(rules, max_continuous_work=limit + 5)
        shop = replace(
            shop,
            jobs=jobs,
            machines=tuple(
                replace(m, count=self.maybe("groups", 2, 1, 0.5)) for m in shop.machines
            ),
            tools=(Tool("T2", 2),) if "T2" in needed else (),
            rules=replace(rules, handover=self.has("handover")),
        )
        if self.has("handover"):
            shop = replace(shop, workers=(*shop.workers, *map(self.relief, shop.workers[:2])))
        if self.has("step_setups") and shop.setups and self.chance.random() < 0.3:
            shop = replace(shop, setups=(*shop.setups, Setup(None, self.time(4))))
        return self.with_roster(shop) if self.has("rosters") else shop

    def relief(self, worker):
        """Someone with the same skills and other hours."""
        return replace(worker, id=f"R{worker.id}", **self.calendar())

    def with_roster(self, shop):
        """Starts on the night before the clocks change, and adds hours to those that must meet."""
        extra = (
            Shift("day", (0, 2), 7 * 60 + 30, 8 * 60, week=2),
            Shift("day", (), 1 * 60 + 40, 3 * 60 + 20, day=date(2026, 3, 29)),
            Shift("night", (5, 6), 1 * 60 + 50, 3 * 60 + 10, week=1, cycle=3),
        )
        start = datetime(2026, 3, 29, 1, 30)
        return replace(shop, shifts=shop.shifts + extra, start=start, time_zone="Europe/Berlin")

    def job(self, order, later):
        numbers = self.maybe(
            "step_ids", self.chance.choice(("234", ("10", "20", "30"))), [None] * 3
        )
        steps = zip(order.operations, numbers, strict=False)
        parts = [other.id for other in later[:4] if self.maybe("assemblies", True, share=0.4)]
        order = replace(
            order,
            operations=tuple(replace(self.operation(step), id=id_) for step, id_ in steps),
            after=tuple(parts),
            weight=self.maybe("weights", self.chance.randint(1, 5), 1),
        )
        return replace(order, quantity=order.quantity - self.maybe("amounts", 0.25, 0))

    def operation(self, step):
        wait = self.maybe("waits", self.time(12), 0, 0.4)
        if self.maybe("outside", True, share=0.25):
            return Operation(outside=self.time(20), wait=wait)
        attended = self.chance.choice((0, self.time(4), self.time(4)))
        return replace(
            step,
            options=tuple(self.option(option, step.pausable) for option in step.options),
            attended=self.maybe("attended", attended, share=0.6),
            wait=wait,
            tool=self.maybe("tools", self.chance.choice(("T1", "T2")), share=0.6),
        )

    def option(self, option, may_grow):
        if self.maybe("fine_times", True) and option.time:
            option = replace(option, time=round(option.time * 40) / 60)
        if not may_grow:
            return option
        setup, fixed = self.maybe("step_setups", self.time(3), 0), self.time(2)
        return replace(option, setup=setup, fixed_time=self.maybe("fixed_times", fixed, 0))


# The two overlap from 06:00 to 06:40, so every machine and worker meet for a whole step.
_SHIFTS = (
    Shift("day", (0, 1, 2, 3, 4), 6 * 60, 7 * 60 + 30, ((6 * 60 + 25, 6 * 60 + 27), (420, 435))),
    Shift("night", EVERY_DAY, 23 * 60, 6 * 60 + 40, ((23 * 60 + 10, 23 * 60 + 20), (10, 350))),
)
