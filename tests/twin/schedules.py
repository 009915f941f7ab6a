"""Schedules for the twin's tests: written by hand, drawn at random, or tampered with."""

import random
from dataclasses import replace

from shoptwin.layouts.layout import Lane, Node, Tracks
from shoptwin.layouts.tracks import track_layout
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Progress
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from shoptwin.twin.replay import replay
from tests.support.shops import job, shop_of


def schedule_of(*rows, **stated):
    operations = tuple(row for row in rows if isinstance(row, Assignment))
    return Schedule(operations, tuple(row for row in rows if isinstance(row, Trip)), **stated)


def times(schedule):
    return {
        (type(row).__name__, row.job, row.lot, row.op): (round(row.start, 6), round(row.end, 6))
        for row in (*schedule.operations, *schedule.trips)
    }


def spans(run, kind, **who):
    return [
        (event.start, event.end)
        for event in run.events
        if event.kind is kind and all(getattr(event, key) == name for key, name in who.items())
    ]


def random_schedule(shop, seed):
    """Random choices in a random order, timed as if no buffer were limited."""
    chance, rows = random.Random(seed), []
    lots = {i: (lot, list(lot.remaining)) for i, lot in enumerate(compile_shop(shop).start.lots)}
    while waiting := [i for i, (_, ops) in lots.items() if ops]:
        open_jobs = {lots[i][0].job.id for i in waiting}
        ready = [i for i in waiting if open_jobs.isdisjoint(lots[i][0].components)]
        lot, ops = lots[chance.choice(ready)]
        op = ops.pop(0)
        step = compile_shop(shop).step_by_key[lot.job.id, lot.number, op]
        machine, worker = chance.choice([pair for pair, _ in step.pairs()])
        rows.append(Assignment(lot.job.id, op, machine, 0, 0, worker, lot.number, rank=len(rows)))
    return replay(without_buffers(shop), Schedule(tuple(rows)), traffic=False).schedule


def without_buffers(shop):
    return with_buffers(shop, dict.fromkeys(shop.machine_by_id))


def with_buffers(shop, sizes):
    return replace(shop, machines=tuple(replace(m, buffer=sizes[m.id]) for m in shop.machines))


def shuffled(schedule, seed):
    chance = random.Random(seed)
    return replace(
        schedule,
        operations=tuple(chance.sample(schedule.operations, len(schedule.operations))),
        trips=tuple(chance.sample(schedule.trips, len(schedule.trips))),
    )


def tampered(shop, schedule, seed):
    """One random change, which may or may not break a rule. Some trip always stays."""
    chance = random.Random(seed)
    rows = [*schedule.operations, *schedule.trips]
    row = rows.pop(chance.randrange(len(rows)))
    by = chance.choice((-7, -2, -1, -0.5, 0.5, 1, 2, 7, 30))
    stations = ("LU", "nowhere", *shop.machine_by_id)
    changes = [
        *[[replace(row, start=row.start + by, end=row.end + by)]] * 4,
        [replace(row, end=row.end + by)],
        [replace(row, start=row.start + by)],
        [replace(row, op=row.op + chance.choice((-1, 1, 9)))],
        [replace(row, rank=chance.randint(0, 9))],
        [row, replace(row, job="unknown")],
        [row, replace(row, lot=9)],
        [row, row],
    ]
    if isinstance(row, Assignment):
        changes += [
            [],
            [replace(row, machine=chance.choice(stations))],
            [replace(row, worker=chance.choice((None, "nobody", *shop.worker_by_id)))],
            [replace(row, setup=1)],
        ]
        if row.stated_spells:
            changes += [[each] for each in _with_other_spells(shop, row, by, chance)]
    else:
        changes += [
            [replace(row, agv=chance.choice(("A99", *shop.agv_ids)))],
            [replace(row, origin=chance.choice(stations))],
            [replace(row, destination=chance.choice(stations))],
            *([[]] if len(schedule.trips) > 1 else []),
        ]
    if chance.random() < 0.2:
        return schedule_of(*(_later(r, row.start, abs(by)) for r in (*rows, row)))
    return schedule_of(*rows, *chance.choice(changes))


def _with_other_spells(shop, row, by, chance):
    k = chance.randrange(len(row.spells))
    spell, others = row.spells[k], (*shop.worker_by_id, "nobody")
    for changed in (
        [spell._replace(start=spell.start + by)],
        [spell._replace(end=spell.end + by)],
        [spell._replace(worker=chance.choice(others))],
        [spell, spell._replace(worker=chance.choice(others))],
        [],
    ):
        yield replace(row, stated_spells=(*row.spells[:k], *changed, *row.spells[k + 1 :]))


def _later(row, since, by):
    by = by if row.start >= since else 0
    times = {"start": round(row.start + by, 6), "end": round(row.end + by, 6)}
    if getattr(row, "stated_spells", None):
        spells = (
            s._replace(start=round(s.start + by, 6), end=round(s.end + by, 6)) for s in row.spells
        )
        times["stated_spells"] = tuple(spells)
    return replace(row, **times)


def on_tracks(shop, lanes, nodes_of, agvs):
    """`lanes` are (from, to, time, two-way); `nodes_of` places the depot and the machines."""
    names = sorted({end for lane in lanes for end in lane[:2]})
    tracks = Tracks(
        tuple(Node(name, i, i % 2) for i, name in enumerate(names)),
        tuple(Lane(a, b, time, 1, two_way) for a, b, time, two_way in lanes),
        tuple(nodes_of.values()),
    )
    return replace(shop, layout=track_layout("LU", list(nodes_of), tracks), agvs=agvs)


def on_random_tracks(shop, seed):
    """A single two-way line, or a one-way ring with some cross lanes."""
    chance = random.Random(seed)
    nodes = [f"N{n}" for n in range(chance.randint(2, 7))]
    line = chance.random() < 0.5
    pairs = list(zip(nodes, nodes[1:] + ([] if line else nodes[:1]), strict=False))
    lanes = [(a, b, chance.randint(1, 4), line) for a, b in pairs]
    for _ in range(0 if line else chance.randint(0, 3)):
        lanes.append((*chance.sample(nodes, 2), chance.randint(1, 6), chance.random() < 0.5))
    places = {station: chance.choice(nodes) for station in ("LU", *shop.machine_by_id)}
    return on_tracks(shop, lanes, places, chance.randint(2, 5))


def cut(shop, schedule, at):
    """The shop with all that starts before `at` as its progress, and the rest of the schedule."""
    rows = (*schedule.operations, *schedule.trips)
    past = schedule_of(*(row for row in rows if row.start < at))
    progress = Progress(at, past.operations, past.trips)
    return replace(shop, progress=progress), schedule_of(*(r for r in rows if r.start >= at))


def crowded_shop(seed):
    """Times of 0 to 2, so that much happens in the same instant."""
    chance = random.Random(seed)
    machines = ("M1", "M2", "M3")[: chance.randint(2, 3)]
    low = chance.choice((0, 1, 1))
    jobs = [
        job(f"J{n}", *({chance.choice(machines): chance.randint(low, 2)} for _ in range(3)))
        for n in range(chance.randint(3, 6))
    ]
    shop = shop_of(*jobs, travel=chance.choice((None, low, 1, 1)))
    return replace(shop, agvs=chance.randint(1, 4)) if shop.layout else shop
