"""The shop file, which holds the whole model."""

from datetime import date, datetime

from pydantic import Field

from shoptwin.base.errors import Fault, InputError
from shoptwin.formats.calendar_json import Date, DateAndTime, ShiftRecord, shift_to_dict
from shoptwin.formats.documents import Json, expect_format, refusal
from shoptwin.formats.layout_json import LayoutRecord, layout_to_dict
from shoptwin.formats.records import Number, Pair, Record, salvage, to_json, values_of
from shoptwin.formats.schedule_json import AssignmentRecord, TripRecord
from shoptwin.layouts.layout import Layout
from shoptwin.shop import model
from shoptwin.shop.limits import MAX_MACHINES, MAX_OPERATIONS
from shoptwin.shop.model import Shop
from shoptwin.shop.validate import shop_faults, validate
from shoptwin.shop.validation.findings import Location, Place, json_place

SHOP_FORMAT = "shoptwin-shop/1"


class MachineRecord(Record):
    id: str
    name: str = ""
    buffer: int | None = None
    unavailable: list[Pair] = Field(default_factory=list)
    shifts: list[str] = Field(default_factory=list)
    mtbf: Number | None = None
    repair: Number | None = None


class WorkerRecord(Record):
    id: str
    machines: list[str]
    name: str = ""
    unavailable: list[Pair] = Field(default_factory=list)
    shifts: list[str] = Field(default_factory=list)


class OptionRecord(Record):
    machine: str
    time: Number
    worker: str | None = None


class OperationRecord(Record):
    options: list[OptionRecord]
    name: str = ""
    pausable: bool = True

    def build(self) -> model.Operation:
        options = tuple(model.Option(**vars(option)) for option in self.options)
        return model.Operation(options, self.name, self.pausable)


class JobRecord(Record):
    id: str
    operations: list[OperationRecord]
    name: str = ""
    release: Number = 0
    due: Number | None = None
    quantity: int = 1
    transfer_lot: int | None = None
    family: str | None = None

    def build(self) -> model.Job:
        operations = tuple(operation.build() for operation in self.operations)
        return model.Job(**values_of(self, operations=operations))


class SetupRecord(Record):
    to: str
    time: Number
    from_: str | None = Field(None, alias="from")
    machine: str | None = None


class RulesRecord(Record):
    min_rest: Number = 1
    max_continuous_work: Number | None = None
    return_to_depot: bool = False
    load_time: Number = 0
    unload_time: Number = 0


class DisturbancesRecord(Record):
    processing_variation: Number = 0
    travel_variation: Number = 0
    machine_mtbf: Number | None = None
    machine_repair: Number | None = None
    agv_mtbf: Number | None = None
    agv_repair: Number | None = None


class DoneRecord(AssignmentRecord):
    pieces: int | None = None


class EmptyLegRecord(Record):
    agv: str
    destination: str = Field(alias="to")
    end: Number


class ProgressRecord(Record):
    at: Number
    operations: list[DoneRecord] = Field(default_factory=list)
    trips: list[TripRecord] = Field(default_factory=list)
    lot_sizes: dict[str, list[int]] = Field(default_factory=dict)
    empty_legs: list[EmptyLegRecord] = Field(default_factory=list)
    open_end: Number | None = None

    def build(self) -> model.Progress:
        return model.Progress(
            self.at,
            tuple(row.build() for row in self.operations),
            tuple(row.build() for row in self.trips),
            tuple((job, tuple(sizes)) for job, sizes in self.lot_sizes.items()),
            tuple(model.EmptyLeg(**vars(leg)) for leg in self.empty_legs),
            self.open_end,
        )


class ShopRecord(Record):
    format: str = SHOP_FORMAT
    name: str = ""
    description: str = ""
    time_unit: str | None = None
    start: DateAndTime | None = None
    shifts: list[ShiftRecord] = Field(default_factory=list)
    holidays: list[Date] = Field(default_factory=list)
    machines: list[MachineRecord]
    workers: list[WorkerRecord] = Field(default_factory=list)
    agvs: int = 0
    layout: LayoutRecord | None = None
    jobs: list[JobRecord]
    setups: list[SetupRecord] = Field(default_factory=list)
    rules: RulesRecord = Field(default_factory=RulesRecord)
    disturbances: DisturbancesRecord = Field(default_factory=DisturbancesRecord)
    progress: ProgressRecord | None = None

    def build(self, layout: Layout | None) -> Shop:
        built = values_of(
            self,
            start=datetime.fromisoformat(self.start) if self.start else None,
            shifts=tuple(shift.build() for shift in self.shifts),
            holidays=tuple(map(date.fromisoformat, self.holidays)),
            machines=tuple(model.Machine(**values_of(machine)) for machine in self.machines),
            workers=tuple(model.Worker(**values_of(worker)) for worker in self.workers),
            layout=layout,
            jobs=tuple(job.build() for job in self.jobs),
            setups=tuple(model.Setup(**vars(setup)) for setup in self.setups),
            rules=model.Rules(**vars(self.rules)),
            disturbances=model.Disturbances(**vars(self.disturbances)),
            progress=self.progress.build() if self.progress else None,
        )
        return Shop(**built)


def shop_from_dict(data: Json, source: str = "", at: Location = ()) -> Shop:
    """The shop, validated. `at` is where it stands inside a larger document."""
    if not isinstance(data, dict):
        raise InputError([Fault(json_place(source, at), "must be an object in { }.")])
    expect_format(data, SHOP_FORMAT, json_place(source, at))

    def place(location: Location) -> str:
        return json_place(source, (*at, *location))

    _refuse_too_large(data, place)
    record, faults, mended = salvage(ShopRecord, data, place)
    layout = None
    if record.layout:
        try:
            layout = record.layout.build(source, (*at, "layout"))
        except InputError as error:
            faults += [] if any(where[0] == "layout" for where in mended) else error.faults
            mended.add(("agvs",))
    shop = record.build(layout)
    if faults:
        raise InputError(faults + shop_faults(shop, place=place, known=mended))
    validate(shop, place=place)
    return shop


def _refuse_too_large(data: Json, place: Place) -> None:
    """Counts the raw lists, before an object is made for each of their items."""

    def items(of: object, key: str) -> list[object]:
        found = of.get(key) if isinstance(of, dict) else None
        return found if isinstance(found, list) else []

    steps = sum(len(items(job, "operations")) or 1 for job in items(data, "jobs"))
    for key, noun, size, limit in (
        ("machines", "machines", len(items(data, "machines")), MAX_MACHINES),
        ("jobs", "operations", steps, MAX_OPERATIONS),
    ):
        if size > limit:
            raise refusal(place((key,)), f"the shop has {size:,} {noun}; the limit is {limit:,}.")


def shop_to_dict(shop: Shop) -> Json:
    past = shop.progress
    data = to_json(
        shop,
        start=shop.start and shop.start.isoformat(sep=" ").removesuffix(":00"),
        shifts=[shift_to_dict(shift) for shift in shop.shifts],
        holidays=[holiday.isoformat() for holiday in shop.holidays],
        layout=shop.layout and layout_to_dict(shop.layout),
        progress=past and to_json(past, lot_sizes=to_json(dict(past.lot_sizes))),
    )
    data["format"] = SHOP_FORMAT
    # Stated even at its default, since continuous work means nothing without it.
    data["rules"] = {"min_rest": to_json(shop.rules.min_rest)} | data.get("rules", {})
    return {key: data[key] for key in ShopRecord.model_fields if key in data}
