"""The schedule file. Whether its rows keep the rules is for the checker to say."""

from typing import Annotated, Any

from pydantic import Field

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.ticks import MAX_TIME
from shoptwin.formats.documents import Json, expect_format
from shoptwin.formats.records import Number, Pair, Record, Whole, parse, to_json, values_of
from shoptwin.shop.limits import MAX_OPERATIONS, MAX_WEIGHT
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Charge, Route, Schedule, Spell, Trip
from shoptwin.shop.validation.findings import Findings, Location, json_place
from shoptwin.shop.validation.history import check_row_times

SCHEDULE_FORMAT = "shoptwin-schedule/1"

# Total tardiness adds up over every job.
_MOST = MAX_TIME * MAX_OPERATIONS * MAX_WEIGHT
Objective = Annotated[Number, Field(ge=-_MOST, le=_MOST)]
Time = Annotated[Number, Field(ge=-MAX_TIME, le=MAX_TIME)]


class SpellRecord(Record):
    worker: str
    start: Number
    end: Number

    def build(self) -> Spell:
        return Spell(**vars(self))


class AssignmentRecord(Record):
    job: str
    op: Whole
    machine: str
    start: Number
    end: Number
    worker: str | None = None
    lot: Whole = 1
    setup: Number | None = None
    rank: Whole = 0
    stated_spells: list[SpellRecord] | None = Field(None, alias="spells")

    def build(self) -> Assignment:
        if self.stated_spells is None:
            return Assignment(**vars(self))
        spells = tuple(spell.build() for spell in self.stated_spells)
        return Assignment(**values_of(self, stated_spells=spells))


class RouteRecord(Record):
    leaves: Time
    nodes: list[str]
    waits: list[Pair] = Field(default_factory=list)

    def build(self) -> Route:
        return Route(**values_of(self))


def with_routes(record: Record) -> dict[str, Any]:
    """A record's values, with its routes built."""
    given = vars(record).items()
    return {k: value.build() if isinstance(value, RouteRecord) else value for k, value in given}


class TripRecord(Record):
    job: str
    op: Whole
    agv: str
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    start: Number
    end: Number
    lot: Whole = 1
    rank: Whole = 0
    route: RouteRecord | None = None
    approach: RouteRecord | None = None

    def build(self) -> Trip:
        return Trip(**with_routes(self))


class ChargeRecord(Record):
    agv: str
    station: str
    start: Time
    end: Time
    approach: RouteRecord | None = None

    def build(self) -> Charge:
        return Charge(**with_routes(self))


class ScheduleRecord(Record):
    format: str = SCHEDULE_FORMAT
    makespan: Objective | None = None
    continuous_work: Objective | None = None
    tardiness: Objective | None = None
    weighted_tardiness: Objective | None = None
    operations: list[AssignmentRecord]
    trips: list[TripRecord] = Field(default_factory=list)
    charges: list[ChargeRecord] = Field(default_factory=list, max_length=8 * MAX_OPERATIONS)

    def build(self) -> Schedule:
        operations = tuple(row.build() for row in self.operations)
        trips = tuple(row.build() for row in self.trips)
        charges = tuple(row.build() for row in self.charges)
        return Schedule(**values_of(self, operations=operations, trips=trips, charges=charges))


def schedule_from_dict(data: Json, source: str = "") -> Schedule:
    expect_format(data, SCHEDULE_FORMAT, source)
    schedule = parse(ScheduleRecord, data, source).build()
    if faults := row_faults(Shop((), ()), schedule, source):
        raise InputError(faults)
    return schedule


def row_faults(shop: Shop, schedule: Schedule, source: str, at: Location = ()) -> list[Fault]:
    """Rows too many or too late to compute with."""
    found = Findings()
    for key, most in (("operations", MAX_OPERATIONS), ("trips", 2 * MAX_OPERATIONS)):
        rows = getattr(schedule, key)
        if len(rows) > most:
            found.fault((*at, key), f"there are {len(rows):,} rows; the limit is {most:,}.")
            continue
        for i, row in enumerate(rows):
            check_row_times(shop, row, (*at, key, i), found)
    return [Fault(json_place(source, where), cause) for where, cause in found.faults]


def schedule_to_dict(schedule: Schedule) -> Json:
    objectives = {
        name: to_json(value)
        for name in ("makespan", "continuous_work", "tardiness", "weighted_tardiness")
        if (value := getattr(schedule, name)) is not None
    }
    in_lots = any(row.lot != 1 for row in schedule.operations)

    def written(row: Assignment | Trip) -> Json:
        return ({"job": row.job, "lot": row.lot} if in_lots else {}) | to_json(row)

    return {
        "format": SCHEDULE_FORMAT,
        **objectives,
        "operations": [written(row) for row in schedule.operations],
        "trips": [written(row) for row in schedule.trips],
        **({"charges": to_json(schedule.charges)} if schedule.charges else {}),
    }
