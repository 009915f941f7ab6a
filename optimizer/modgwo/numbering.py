"""The numbers by which the kernels know a shop's lots, resources, stations and families."""

from collections.abc import Iterable
from typing import TypeVar

from shoptwin.shop.compiled import CompiledShop

T = TypeVar("T")


class Numbering:
    """Lots, machines, workers and AGVs have slots, in that order. 0 always stands for none."""

    def __init__(self, compiled: CompiledShop) -> None:
        self.compiled, shop = compiled, compiled.shop
        # Those with a step or the way home left, from slot 1.
        self.lots = [
            lot
            for lot in compiled.start.lots
            if lot.remaining or compiled.home not in (None, lot.station)
        ]
        self.first_machine = 1 + len(self.lots)
        self.machines = _numbered(shop.machine_by_id, self.first_machine)
        self.first_worker = self.first_machine + len(self.machines)
        self.workers = _numbered((worker.id for worker in shop.workers), self.first_worker)
        self.first_agv = self.first_worker + len(self.workers)
        self.agvs = _numbered(shop.agv_ids if shop.layout else (), self.first_agv)
        self.slots = self.first_agv + len(self.agvs)
        self.stations = _numbered(shop.layout.stations if shop.layout else (), 1)
        self.families: dict[str | None, int] = _numbered(
            (job.family for job in shop.jobs if job.family is not None and shop.setups), 1
        )


def _numbered(names: Iterable[T], first: int) -> dict[T, int]:
    return {name: number for number, name in enumerate(dict.fromkeys(names), first)}
