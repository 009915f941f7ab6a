"""Adding workers and AGVs to a machines-only shop, by the recipe in section 3.2 of the paper."""

import math
import random
from dataclasses import replace
from pathlib import Path

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.layouts.builtin import builtin_layout
from shoptwin.layouts.layout import Layout
from shoptwin.shop.model import Shop, Worker

_BRANDIMARTE = tuple(f"MK{number:02}" for number in range(1, 16))
_MK05_SKILLS = ((0, 1, 3), (1, 2), (0, 2, 3))  # Table 7
_MK06_MACHINES = 10  # Table 4. Common copies declare 15 and never use the last five.
_SKILL_CHANCE = 0.5
# On a grid of three by three these give 6 to 12, the range of the paper's one named layout.
_TRIP_BASE, _PER_CELL = 4, 2


def extend(shop: Shop, *, agvs: int | None = None, seed: int = 0) -> list[Shop]:
    """The shop with workers and a layout, once for each fleet size.

    Without `agvs` the fleets are a third of the machines, half of them, and as many. All fleets
    share the skills and the layout, which depend only on the seed and the shop's name.
    """
    if shop.workers:
        raise InputError([Fault(shop.name, "already has workers, so it cannot be extended.")])
    name = shop.name.upper() if shop.name.upper() in _BRANDIMARTE else shop.name
    if name == "MK06":
        shop = _without_spare_machines(shop, _MK06_MACHINES)
    ids = [machine.id for machine in shop.machines]
    chance = random.Random(f"{seed}/{name}")
    skills = _MK05_SKILLS if name == "MK05" and len(ids) == 4 else _skills(len(ids), chance)
    workers = tuple(
        Worker(f"W{number}", tuple(ids[machine] for machine in machines))
        for number, machines in enumerate(skills, start=1)
    )
    layout = shop.layout or _layout(ids, chance)
    fleets = {max(1, math.floor(len(ids) / share + 0.5)) for share in (3, 2, 1)}
    return [
        replace(
            shop, name=f"{name}_{len(workers)}_{fleet}", workers=workers, agvs=fleet, layout=layout
        )
        for fleet in (sorted(fleets) if agvs is None else [agvs])
    ]


def brandimarte_files(folder: Path, *, remarks: Remarks = UNHEARD) -> list[Path]:
    """mk01.fjs to mk15.fjs, in any letter case. Missing ones are named in a remark."""
    found = {file.stem.upper(): file for file in folder.glob("*.[fF][jJ][sS]")}
    missing = [name.lower() for name in _BRANDIMARTE if name not in found]
    if len(missing) == len(_BRANDIMARTE):
        raise InputError([Fault(str(folder), "holds none of mk01.fjs to mk15.fjs.")])
    if missing:
        message = f"{folder}: lacks {', '.join(missing)}, so their instances are not made."
        remarks.add(message)
    return [found[name] for name in _BRANDIMARTE if name in found]


def _without_spare_machines(shop: Shop, keep: int) -> Shop:
    used = {way.machine for job in shop.jobs for step in job.operations for way in step.options}
    machines = [m for i, m in enumerate(shop.machines) if i < keep or m.id in used]
    return replace(shop, machines=tuple(machines))


def _skills(machines: int, chance: random.Random) -> tuple[tuple[int, ...], ...]:
    """Each worker's machines, drawn again until no machine and no worker is left out."""
    workers = (3 * machines + 4) // 5
    while True:
        skills = tuple(
            tuple(machine for machine in range(machines) if chance.random() < _SKILL_CHANCE)
            for _ in range(workers)
        )
        if all(skills) and len(set().union(*skills)) == machines:
            return skills


def _layout(machines: list[str], chance: random.Random) -> Layout:
    stations = ("LU", *machines)
    if len(machines) == 4:
        return replace(builtin_layout("bilge-ulusoy-1"), stations=stations)
    side = math.ceil(math.sqrt(len(stations)))
    # Of the generator's methods, only random() is the same in every version of Python.
    grid = sorted(((x, y) for x in range(side) for y in range(side)), key=lambda _: chance.random())
    cells = tuple(grid[: len(stations)])
    distances = [[abs(x - u) + abs(y - v) for u, v in cells] for x, y in cells]
    travel = tuple(tuple(d and _TRIP_BASE + _PER_CELL * d for d in row) for row in distances)
    return Layout("LU", stations, travel, name="seeded grid", positions=cells)
