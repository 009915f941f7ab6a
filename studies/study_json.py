"""The files of fleet and what-if studies."""

from dataclasses import asdict
from typing import Any, Literal

from pydantic import Field

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import (
    FilePath,
    Json,
    expect_format,
    kind_of,
    read_json,
    refusal,
    write_json,
)
from shoptwin.formats.plan_json import plan_from_dict, plan_to_dict
from shoptwin.formats.records import Number, Record, parse, to_json, values_of
from shoptwin.studies.fleet import Fleet, FleetStudy
from shoptwin.studies.outcome import Outcome
from shoptwin.studies.searches import Budget
from shoptwin.studies.whatif import Variant, WhatIfStudy

FLEET_FORMAT = "shoptwin-fleet/1"
WHATIF_FORMAT = "shoptwin-whatif/1"


class _Budget(Record):
    time_limit: Number | None
    iterations: int | None
    seed: int
    seeds: int


class _Outcome(Record):
    plan: dict[str, Any] | None = None
    problem: str = ""
    makespan: Number | None
    continuous_work: Number | None
    tardiness: Number | None = None
    late_orders: int | None = None
    makespan_with_traffic: Number | None = None
    traffic_delay: Number | None = None
    machine_use: Number | None = None
    worker_use: Number | None = None
    agv_use: Number | None = None
    empty_share: Number | None = None
    by_seed: list[Number] = Field(default_factory=list)
    spread: Number | None = None
    weighted_tardiness: Number | None = None
    agv_parts: dict[str, Number] | None = None
    use_version: Literal[1, 2] = 1

    def values(self, source: str, remarks: Remarks) -> dict[str, Any]:
        return values_of(
            self,
            plan=None if self.plan is None else plan_from_dict(self.plan, source, remarks=remarks),
        )


class _Fleet(_Outcome):
    agvs: int
    sure_makespan: Number | None = None
    sure_late_orders: int | None = None


class _Variant(_Outcome):
    name: str
    edits: str = ""
    difference: Number | None = None
    noise: Number | None = None
    within_noise: bool | None = None
    verdict: str = ""


class _Study(Record):
    format: str
    budget: _Budget
    complete: bool


class _FleetStudy(_Study):
    fleets: list[_Fleet] = Field(min_length=1)
    recommended: int | None
    advice: str
    tolerance: Number
    target: Number | None
    objective: Literal["makespan", "tardiness"] = "makespan"
    confidence: Number | None = None
    one_out: _Fleet | None = None


class _WhatIfStudy(_Study):
    base: _Variant
    changes: list[_Variant]
    objective: Literal["makespan", "tardiness"]


def study_to_dict(study: FleetStudy | WhatIfStudy, plans: bool = True) -> Json:
    def written(outcome: Outcome, key: str) -> Json:
        figures = {
            k: v for k, v in outcome.fields().items() if v is not None or not k.startswith("sure_")
        }
        plan = figures.pop("plan")
        kept = {"plan": plan_to_dict(plan)} if plans and plan else {}
        return {key: figures[key]} | to_json(figures) | kept

    shared = {"complete": study.complete, "budget": to_json(asdict(study.budget))}
    if isinstance(study, FleetStudy):
        names = ("recommended", "advice", "tolerance", "target", "objective")
        rule = {name: getattr(study, name) for name in names}
        fleets = [written(each, "agvs") for each in study.fleets]
        if study.confidence is not None:
            rule["confidence"] = study.confidence
        one_out = {"one_out": written(study.one_out, "agvs")} if study.one_out else {}
        return {"format": FLEET_FORMAT, **to_json(rule), **shared, "fleets": fleets, **one_out}
    return {
        "format": WHATIF_FORMAT,
        "objective": study.objective,
        **shared,
        "base": written(study.base, "name"),
        "changes": [written(each, "name") for each in study.changes],
    }


def study_from_dict(
    data: Json, source: str = "", *, remarks: Remarks = UNHEARD
) -> FleetStudy | WhatIfStudy:
    if kind_of(data) == "fleet":
        expect_format(data, FLEET_FORMAT, source)
        sizes = parse(_FleetStudy, data, source)
        fleets = tuple(Fleet(**each.values(source, remarks)) for each in sizes.fleets)
        one_out = Fleet(**sizes.one_out.values(source, remarks)) if sizes.one_out else None
        budget = Budget(**vars(sizes.budget))
        return FleetStudy(**values_of(sizes, fleets=fleets, budget=budget, one_out=one_out))
    if kind_of(data) != "whatif":
        raise refusal(source, "holds neither a fleet study nor a what-if study.")
    expect_format(data, WHATIF_FORMAT, source)
    record = parse(_WhatIfStudy, data, source)
    base, *changes = (
        Variant(**each.values(source, remarks)) for each in (record.base, *record.changes)
    )
    budget = Budget(**vars(record.budget))
    return WhatIfStudy(**values_of(record, base=base, changes=tuple(changes), budget=budget))


def write_study(
    study: FleetStudy | WhatIfStudy, path: FilePath, *, remarks: Remarks = UNHEARD
) -> None:
    write_json(path, study_to_dict(study), remarks=remarks)


def read_study(path: FilePath, *, remarks: Remarks = UNHEARD) -> FleetStudy | WhatIfStudy:
    return study_from_dict(read_json(path), str(path), remarks=remarks)
