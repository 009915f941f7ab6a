"""A simulation as JSON."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any, Literal

from pydantic import Field

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath, Json, expect_format, read_json, refusal, write_json
from shoptwin.formats.plan_json import plan_from_dict, plan_to_dict
from shoptwin.formats.records import Number, Record, Whole, parse, to_json, values_of
from shoptwin.formats.shop_json import shop_from_dict, shop_to_dict
from shoptwin.studies.simulation.result import (
    Bottleneck,
    Curves,
    Figure,
    Figures,
    Settings,
    Simulation,
)
from shoptwin.twin.use import Use

SIMULATION_FORMAT = "shoptwin-simulation/1"
_PARTS = ("machines", "workers", "tools")


class _Figure(Record):
    value: Number | None
    low: Number | None = None
    high: Number | None = None


class _Settings(Record):
    rule: str
    agv_rule: str | None
    wip: Whole | None
    runs: Whole = Field(ge=1)
    seed: Whole
    disturbed: bool
    days: Whole | None
    warm_up: Whole | None
    orders_per_day: Number | None


class _Bottleneck(Record):
    kind: Literal["machine", "workers", "AGVs", "tool", "wip", "buffers"]
    name: str | None
    use: Number | None


class _Use(Record):
    machines: dict[str, Number]
    workers: dict[str, Number]
    agvs: dict[str, Number]
    agv_parts: dict[str, dict[str, Number]]
    machine_repairs: dict[str, Number]
    agv_repairs: dict[str, Number]
    machines_beyond: dict[str, Number]
    workers_beyond: dict[str, Number]
    agvs_beyond: dict[str, Number]


class _Curves(Record):
    days: list[Number] = Field(min_length=1)
    figures: dict[str, list[Number | None]]
    queue: dict[str, list[Number | None]]
    use: dict[str, list[Number | None]]

    def build(self) -> Curves:
        parts = (self.figures, self.queue, self.use)
        return Curves(tuple(self.days), *({k: tuple(v) for k, v in p.items()} for p in parts))


class _Simulation(Record):
    format: str
    settings: _Settings
    keeps_up: bool | None
    bottleneck: _Bottleneck | None
    figures: dict[str, _Figure]
    makespan: Number | None = None
    finish: dict[str, Number] | None = None
    notes: list[str]
    machines: dict[str, dict[str, _Figure]]
    workers: dict[str, dict[str, _Figure]]
    tools: dict[str, dict[str, _Figure]]
    use: _Use
    curves: _Curves | None
    shop: dict[str, Any]
    plan: dict[str, Any] | None = None


def results_to_dict(simulation: Simulation) -> Json:
    """What a file holds, less the shop and the plan."""

    def figures(found: Figures) -> Json:
        return {name: to_json(figure) for name, figure in found.items()}

    def in_full(part: Any) -> Any:
        return part and to_json(asdict(part))

    one_run = {"makespan": simulation.makespan, "finish": simulation.finish}
    return {
        "settings": in_full(simulation.settings),
        "keeps_up": simulation.keeps_up,
        "bottleneck": in_full(simulation.bottleneck),
        "figures": figures(simulation.figures),
        **({} if simulation.finish is None else to_json(one_run)),
        "notes": list(simulation.notes),
        **{
            part: {name: figures(found) for name, found in getattr(simulation, part).items()}
            for part in _PARTS
        },
        "use": in_full(simulation.use),
        "curves": in_full(simulation.curves),
    }


def write_simulation(simulation: Simulation, path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    data = {"format": SIMULATION_FORMAT, **results_to_dict(simulation)}
    data["shop"] = shop_to_dict(simulation.shop)
    if simulation.plan:
        data["plan"] = plan_to_dict(simulation.plan)
    write_json(path, data, remarks=remarks)


def read_simulation(path: FilePath, *, remarks: Remarks = UNHEARD) -> Simulation:
    data, source = read_json(path), str(path)
    expect_format(data, SIMULATION_FORMAT, source)
    record = parse(_Simulation, data, source)

    def figures(found: dict[str, _Figure]) -> Figures:
        return {name: Figure(**values_of(figure)) for name, figure in found.items()}

    machines, workers, tools = (
        {name: figures(found) for name, found in getattr(record, part).items()} for part in _PARTS
    )
    simulation = Simulation(
        settings=Settings(**values_of(record.settings)),
        figures=figures(record.figures),
        bottleneck=Bottleneck(**values_of(record.bottleneck)) if record.bottleneck else None,
        keeps_up=record.keeps_up,
        notes=tuple(record.notes),
        shop=shop_from_dict(record.shop, source, remarks=remarks),
        machines=machines,
        workers=workers,
        tools=tools,
        use=Use(**values_of(record.use)),
        curves=record.curves.build() if record.curves else None,
        plan=None if record.plan is None else plan_from_dict(record.plan, source, remarks=remarks),
        finish=record.finish,
    )
    if not _fits_its_shop(simulation):
        raise refusal(source, "its figures are not for the machines, workers and AGVs of its shop.")
    return simulation


def _fits_its_shop(simulation: Simulation) -> bool:
    shop, use = simulation.shop, simulation.use
    by_names: tuple[tuple[Iterable[str], list[Mapping[str, object]]], ...] = (
        (shop.members, [simulation.machines]),
        (shop.singles, [use.machines, use.machine_repairs, use.machines_beyond]),
        (shop.worker_by_id, [simulation.workers, use.workers, use.workers_beyond]),
        (shop.agv_ids, [use.agvs, use.agv_parts, use.agv_repairs, use.agvs_beyond]),
    )
    found = simulation.bottleneck
    if found and found.kind == "machine" and found.name not in shop.members:
        return False
    return all(set(part) == set(names) for names, parts in by_names for part in parts)
