"""Adding and taking away machines, workers, tools, skills and buffer places."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from itertools import count
from typing import TypeVar

from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.layouts.layout import Layout
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import parse_moment
from shoptwin.shop.model import AgvAbsence, Machine, Option, Shop, SingleAbsence, Tool, Worker

T = TypeVar("T")
Resource = TypeVar("Resource", Machine, Worker)
Options = tuple[Option, ...]


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise InputError(f'"{text}" must be a number, 0 or more.')
    return int(value) if value.is_integer() else value


def whole_number(text: str) -> int:
    if not isinstance(value := number(text), int):
        raise InputError(f'"{text}" must be a whole number.')
    return value


def add_machine(shop: Shop, like: str) -> Shop:
    """A twin beside the machine, with its steps, crew, set-ups and hours; in a group, one more."""
    model = _find("machine", like, shop.machine_by_id)
    if model.count > 1:
        return replace(
            shop, machines=_swapped(shop.machines, replace(model, count=model.count + 1))
        )
    twin = _copy(shop, model)
    workers = tuple(
        replace(worker, machines=(*worker.machines, twin.id)) if like in worker.machines else worker
        for worker in shop.workers
    )
    setups = tuple(
        replace(setup, machine=twin.id) for setup in shop.setups if setup.machine == like
    )
    shop = _with_options(
        shop,
        lambda given: [*given, *(replace(o, machine=twin.id) for o in given if o.machine == like)],
    )
    return replace(
        shop,
        machines=(*shop.machines, twin),
        workers=workers,
        setups=shop.setups + setups,
        layout=shop.layout and _with_station(shop.layout, like, twin.id),
    )


def add_tool(shop: Shop, name: str) -> Shop:
    others = (tool for tool in shop.tools if tool.id != name)
    return replace(
        shop, tools=(*others, Tool(name, _find("tool", name, compile_shop(shop).tools) + 1))
    )


def handover(shop: Shop, word: str) -> Shop:
    if word not in ("yes", "no"):
        raise InputError(f'handover must be yes or no, not "{word}".')
    return replace(shop, rules=replace(shop.rules, handover=word == "yes"))


def add_worker(shop: Shop, like: str) -> Shop:
    twin = _copy(shop, _find("worker", like, shop.worker_by_id))
    shop = _with_options(
        shop,
        lambda given: [*given, *(replace(o, worker=twin.id) for o in given if o.worker == like)],
    )
    return replace(shop, workers=(*shop.workers, twin))


def train(shop: Shop, name: str, machine: str) -> Shop:
    """Where a step only has times for named workers, the learner gets the slowest of them."""
    worker = _find("worker", name, shop.worker_by_id)
    _find("machine", machine, shop.machine_by_id)
    if machine in worker.machines:
        raise InputError(f"{name} can already run {machine}.")

    def with_learner(given: Options) -> Options:
        here = [option for option in given if option.machine == machine]
        if not here or any(option.worker is None for option in here):
            return given
        return (*given, replace(max(here, key=lambda option: option.time), worker=name))

    trained = replace(worker, machines=(*worker.machines, machine))
    return replace(_with_options(shop, with_learner), workers=_swapped(shop.workers, trained))


def buffer(shop: Shop, *words: str) -> Shop:
    *named, size = words
    places = None if size == "unlimited" else whole_number(size)
    chosen = [_find("machine", name, shop.machine_by_id) for name in named] or shop.machines
    machines = (replace(m, buffer=places) if m in chosen else m for m in shop.machines)
    return replace(shop, machines=tuple(machines))


def lose_machine(shop: Shop, name: str, *period: str) -> Shop:
    if shop.group_of.get(name, name) != name:
        return _lose_single(shop, name, *period)
    machine = _find("machine", name, shop.machine_by_id)
    if period:
        return replace(shop, machines=_swapped(shop.machines, _away(shop, machine, *period)))
    shop = _with_options(shop, lambda given: (o for o in given if o.machine != name))
    if shop.progress and any(
        shop.group_of.get(row.machine) == name for row in shop.progress.operations
    ):
        return shop
    workers = (replace(w, machines=tuple(m for m in w.machines if m != name)) for w in shop.workers)
    return replace(
        shop,
        machines=tuple(other for other in shop.machines if other is not machine),
        workers=tuple(workers),
        setups=tuple(setup for setup in shop.setups if setup.machine != name),
    )


def _lose_single(shop: Shop, name: str, *period: str) -> Shop:
    group = shop.machine_by_id[shop.group_of[name]]
    lost = shop.members[group.id].index(name) + 1
    if period:
        away = _away(shop, Machine(name), *period).unavailable[0]
        group = replace(
            group, single_unavailable=(*group.single_unavailable, SingleAbsence(lost, *away))
        )
    elif shop.progress and any(
        row.machine in shop.members[group.id] for row in shop.progress.operations
    ):
        raise InputError(
            f"work was done on {group.id}, so give the period in which {name} is lost."
        )
    else:
        kept = (away for away in group.single_unavailable if away.number != lost)
        renumbered = tuple(
            replace(away, number=away.number - (away.number > lost)) for away in kept
        )
        group = replace(group, count=group.count - 1, single_unavailable=renumbered)
    return replace(shop, machines=_swapped(shop.machines, group))


def absent(shop: Shop, name: str, *period: str) -> Shop:
    worker = _find("worker", name, shop.worker_by_id)
    if period:
        return replace(shop, workers=_swapped(shop.workers, _away(shop, worker, *period)))
    shop = _with_options(shop, lambda given: (o for o in given if o.worker != name))
    others = tuple(other for other in shop.workers if other is not worker)
    # Without its last worker, the shop would be one that needs none.
    return replace(shop, workers=others or (replace(worker, machines=()),))


def agv_down(shop: Shop, name: str, start: str, end: str) -> Shop:
    _find("AGV", name, dict.fromkeys(shop.agv_ids))
    away = AgvAbsence(name, *_away(shop, Machine(name), start, end).unavailable[0])
    return replace(shop, agv_unavailable=(*shop.agv_unavailable, away))


BY_WORD: dict[str, Callable[..., Shop]] = {
    "add-machine": add_machine,
    "add-tool": add_tool,
    "add-worker": add_worker,
    "handover": handover,
    "train": train,
    "buffer": buffer,
    "lose-machine": lose_machine,
    "absent": absent,
    "agv-down": agv_down,
}


def _find(kind: str, name: str, known: dict[str, T]) -> T:
    if name not in known:
        raise InputError(f'the shop has no {kind} "{name}".{did_you_mean(name, known)}')
    return known[name]


def _copy(shop: Shop, model: Resource) -> Resource:
    """Named M3-2, then M3-3."""
    taken: Collection[str] = {*shop.machine_by_id, *shop.worker_by_id}
    stations = shop.layout.index if shop.layout else {}
    names = (f"{model.id}-{n}" for n in count(2))
    return replace(model, id=next(n for n in names if n not in taken and n not in stations))


def _away(shop: Shop, resource: Resource, start: str, end: str) -> Resource:
    period = parse_moment(shop, start), parse_moment(shop, end)
    if not 0 <= period[0] < period[1]:
        raise InputError(f"{start} to {end} must start at 0 or later, and end after that.")
    return replace(resource, unavailable=(*resource.unavailable, period))


def _swapped(resources: tuple[Resource, ...], new: Resource) -> tuple[Resource, ...]:
    return tuple(new if old.id == new.id else old for old in resources)


def _with_options(shop: Shop, change: Callable[[Options], Iterable[Option]]) -> Shop:
    jobs = []
    for job in shop.jobs:
        steps = (replace(step, options=tuple(change(step.options))) for step in job.operations)
        jobs.append(replace(job, operations=tuple(steps)))
    return replace(shop, jobs=tuple(jobs))


def _with_station(layout: Layout, like: str, name: str) -> Layout:
    i = layout.index[like]

    def extended(values: tuple[T, ...]) -> tuple[T, ...]:
        return (*values, values[i])

    tracks = layout.tracks
    return replace(
        layout,
        stations=(*layout.stations, name),
        travel=extended(tuple(map(extended, layout.travel))),
        positions=layout.positions and extended(layout.positions),
        tracks=tracks and replace(tracks, station_nodes=extended(tracks.station_nodes)),
    )
