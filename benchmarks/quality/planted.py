"""Made-up shops with two shifts, handover and AGVs, built around a schedule with no late order."""

import random
from dataclasses import dataclass, field
from datetime import datetime

from shoptwin.layouts.layout import Layout
from shoptwin.shop.model import Job, Machine, Operation, Option, Rules, Setup, Shift, Shop, Worker
from shoptwin.shop.schedule import Assignment, Schedule, Trip

_SHIFT, _CELL, _FAMILIES, _DEPOT = 480, 4, 6, "LU"
_SHIFTS = (Shift("Early", (*range(5),), 360, 840), Shift("Late", (*range(5),), 840, 1320))


@dataclass
class _Order:
    """`ready` is in working minutes, as all times here until they are put on the clock."""

    family: str
    steps_left: int
    ready: int = 0
    station: str = _DEPOT
    operations: list[Operation] = field(default_factory=list)


def _on_clock(minute: int, *, is_end: bool = False) -> int:
    day, into = divmod(minute - is_end, 2 * _SHIFT)
    return (day + 2 * (day // 5)) * 1440 + into + is_end


def planted_shop(cells: int, days: int, seed: int) -> tuple[Shop, Schedule]:
    """Each cell has four machines and, on each shift, three workers who hardly ever stand idle.

    Orders are due at the end of the day of their last step, or of the next. Steps in the schedule
    do not change hands, so each shift ends with a little idle time that handover can save.
    """
    rng = random.Random(seed)
    machines = [f"M{n + 1}" for n in range(_CELL * cells)]
    setups = {(m, f"F{f + 1}"): rng.randint(15, 35) for m in machines for f in range(_FAMILIES)}
    places = {m: (n // _CELL % 4 + 1, n // _CELL // 4) for n, m in enumerate(machines)}
    places = {_DEPOT: (0, 0), **places}
    travel = {
        (a, b): (a != b) + abs(x - u) + abs(y - v)
        for a, (x, y) in places.items()
        for b, (u, v) in places.items()
    }
    crews = {}
    for n in range(6 * cells):
        own = {n // 6, rng.randrange(cells)}
        crews[f"W{n + 1}"] = [m for i, m in enumerate(machines) if i // _CELL in own], n % 2
    free = dict.fromkeys(machines, 0) | {w: shift * _SHIFT for w, (_, shift) in crews.items()}
    agvs = {f"A{n + 1}": (0, _DEPOT) for n in range(1 + cells * (2 + cells // 8) // 4)}
    set_for = dict.fromkeys(machines, "")
    orders: list[_Order] = []
    going: list[int] = []
    rows, trips = [], []
    while free[worker := min(crews, key=free.__getitem__)] < 2 * _SHIFT * days:
        machine = min(crews[worker][0], key=lambda m: (max(free[m], free[worker]), rng.random()))
        start = max(free[worker], free[machine])
        keeps = set_for[machine] and rng.random() < 0.8
        family = set_for[machine] if keeps else f"F{rng.randint(1, _FAMILIES)}"
        fitting = (n for n in going if orders[n].family == family and orders[n].ready <= start - 60)
        number = next(fitting, len(orders))
        order = orders[number] if number < len(orders) else _Order(family, rng.randint(3, 9))
        agv, (pick_up, drive) = "", (0, travel[order.station, machine])
        if drive:
            agv = min(agvs, key=lambda a: agvs[a][0] + travel[agvs[a][1], order.station])
            pick_up = max(
                order.ready, start - 60, agvs[agv][0] + travel[agvs[agv][1], order.station]
            )
            if pick_up // (2 * _SHIFT) < (pick_up + drive - 1) // (2 * _SHIFT):
                pick_up = (pick_up // (2 * _SHIFT) + 1) * 2 * _SHIFT
            start = max(start, pick_up + drive)
        setup = setups[machine, family] * (family != set_for[machine])
        leaves = (free[worker] // _SHIFT + 1) * _SHIFT
        time = min(rng.randint(15, 120), leaves - start - setup)
        if time < 10:
            free[worker] = leaves + _SHIFT
            continue
        if number == len(orders):
            orders.append(order)
            going.append(number)
        first = machines.index(machine) // _CELL * _CELL
        others = [m for m in machines[first : first + _CELL] if m != machine]
        slower = (
            Option(m, time + rng.randint(0, time // 4))
            for m in rng.sample(others, rng.randint(0, 2))
        )
        order.operations.append(Operation((Option(machine, time), *slower)))
        job, op, end = f"J{number + 1}", len(order.operations), start + setup + time
        rows.append(
            Assignment(job, op, machine, _on_clock(start), _on_clock(end, is_end=True), worker)
        )
        if drive:
            leg = _on_clock(pick_up), _on_clock(pick_up + drive, is_end=True)
            trips.append(Trip(job, op, agv, order.station, machine, *leg))
            agvs[agv] = pick_up + drive, machine
        order.ready, order.station, order.steps_left = end, machine, order.steps_left - 1
        free[machine], free[worker], set_for[machine] = end, end + _SHIFT * (end == leaves), family
        going.remove(number)
        going += [number] * (order.steps_left > 0)

    def due(order: _Order) -> int:
        day = (order.ready - 1) // (2 * _SHIFT) + rng.randint(0, 1)
        return _on_clock((day + 1) * 2 * _SHIFT, is_end=True)

    matrix = tuple(tuple(travel[a, b] for b in places) for a in places)
    shop = Shop(
        tuple(map(Machine, machines)),
        tuple(
            Job(f"J{n}", tuple(order.operations), due=due(order), family=order.family)
            for n, order in enumerate(orders, 1)
        ),
        tuple(Worker(w, tuple(its), shifts=(_SHIFTS[n].id,)) for w, (its, n) in crews.items()),
        len(agvs),
        Layout(_DEPOT, tuple(places), matrix),
        tuple(Setup(family, time, None, machine) for (machine, family), time in setups.items()),
        Rules(min_rest=10, handover=True),
        name=f"two-shifts-{len(rows)}",
        description="Made up, around a schedule in which no order is late.",
        time_unit="min",
        start=datetime(2027, 1, 11, 6),
        shifts=_SHIFTS,
    )
    return shop, Schedule(tuple(rows), tuple(trips))
