"""A risk study as JSON."""

from dataclasses import asdict
from typing import Any

from pydantic import Field

from shoptwin.formats.documents import Json, expect_format
from shoptwin.formats.records import Number, Record, parse, to_json, values_of
from shoptwin.formats.shop_json import DisturbancesRecord
from shoptwin.shop.model import Disturbances
from shoptwin.studies.risk import RiskStudy
from shoptwin.studies.risk_estimates import Estimate, Spread

RISK_FORMAT = "shoptwin-risk/1"
_ESTIMATES = ("extra_rests", "rest_delay", "overtime")
_OPTIONAL = (*_ESTIMATES, "rest_limit", "breaches")


class _EstimateRecord(Record):
    value: Number
    low: Number
    high: Number

    def build(self) -> Estimate:
        return Estimate(**values_of(self))


class _SpreadRecord(Record):
    mean: _EstimateRecord
    p50: _EstimateRecord
    p90: _EstimateRecord
    samples: list[Number] = Field(default_factory=list)

    def build(self) -> Spread:
        return Spread(self.mean.build(), self.p50.build(), self.p90.build(), tuple(self.samples))


class _RiskRecord(Record):
    format: str = RISK_FORMAT
    runs: int
    seed: int
    disturbances: DisturbancesRecord
    feasible: bool
    planned_makespan: Number
    planned_continuous_work: Number
    makespan_with_traffic: Number | None
    makespan: _SpreadRecord
    continuous_work: _SpreadRecord
    finish: dict[str, _SpreadRecord]
    on_time: dict[str, _EstimateRecord]
    over_limit: _EstimateRecord | None
    notes: list[str] = Field(default_factory=list)
    rest_limit: Number | None = None
    extra_rests: _EstimateRecord | None = None
    rest_delay: _EstimateRecord | None = None
    breaches: dict[str, _EstimateRecord] = Field(default_factory=dict)
    overtime: _EstimateRecord | None = None


def risk_to_dict(study: RiskStudy, *, samples: bool = True) -> Json:
    def fields(pairs: list[tuple[str, Any]]) -> Json:
        kept = ((key, value) for key, value in pairs if key != "samples" or (samples and value))
        stated = ((key, value) for key, value in kept if key not in _OPTIONAL or value)
        return {key: list(value) if isinstance(value, tuple) else value for key, value in stated}

    return {
        "format": RISK_FORMAT,
        **asdict(study, dict_factory=fields),
        "disturbances": to_json(study.disturbances),
    }


def risk_from_dict(data: Json, source: str = "") -> RiskStudy:
    expect_format(data, RISK_FORMAT, source)
    record = parse(_RiskRecord, data, source)
    return RiskStudy(
        **values_of(
            record,
            disturbances=Disturbances(**values_of(record.disturbances)),
            makespan=record.makespan.build(),
            continuous_work=record.continuous_work.build(),
            finish={job: spread.build() for job, spread in record.finish.items()},
            on_time={job: chance.build() for job, chance in record.on_time.items()},
            breaches={step: chance.build() for step, chance in record.breaches.items()},
            **{
                name: (estimate := getattr(record, name)) and estimate.build()
                for name in ("over_limit", *_ESTIMATES)
            },
        )
    )
