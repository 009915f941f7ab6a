"""The numbers by which the kernels know a shop's lots, resources, stations and families."""

from collections.abc import Iterable
from typing import TypeVar

from shoptwin.layouts.network import Place
from shoptwin.shop.compiled import CompiledShop

T = TypeVar("T")


class Numbering:
    """Lots, machines, workers and AGVs have slots, in that order. 0 always stands for none."""

    def __init__(self, compiled: CompiledShop) -> None:
        self.compiled, shop = compiled, compiled.shop
        self.jobs = _numbered(compiled.components_first, 0)
        # Those with a step or the way home left, from slot 1.
        self.lots = [
            lot
            for lot in sorted(compiled.start.lots, key=lambda lot: self.jobs[lot.job.id])
            if lot.remaining or compiled.home(lot) not in (None, lot.station)
        ]
        self.first_machine = 1 + len(self.lots)
        self.machines = _numbered(shop.singles, self.first_machine)
        self.first_worker = self.first_machine + len(self.machines)
        self.workers = _numbered((worker.id for worker in shop.workers), self.first_worker)
        self.first_agv = self.first_worker + len(self.workers)
        self.agvs = _numbered(shop.agv_ids if shop.layout else (), self.first_agv)
        self.slots = self.first_agv + len(self.agvs)
        self.stations: dict[str | None, int] = _numbered(
            shop.layout.stations if shop.layout else (), 1
        )
        self.machines_at: dict[str | None, list[int]] = {}
        for machine, slot in self.machines.items():
            self.machines_at.setdefault(shop.station_of(machine), []).append(slot)
        self.families: dict[str | None, int] = _numbered(
            (job.family for job in shop.jobs if job.family is not None and shop.setups), 1
        )
        self.operations: dict[tuple[str, int] | None, int] = _numbered(
            ((step.lot.job.id, step.op) for step in compiled.steps), 1
        )
        self.tools: dict[str | None, int] = _numbered(compiled.tools, 1)
        # Of the tracks, from 0.
        exits = compiled.network.exits if compiled.network else {}
        self.nodes = _numbered(exits, 0)
        self.lanes = _numbered(((a, b) for a in exits for b in exits[a]), 0)
        places: list[Place] = [*exits, *map(frozenset, self.lanes)]
        self.places = _numbered(places, 0)


def _numbered(names: Iterable[T], first: int) -> dict[T, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names), first)}
