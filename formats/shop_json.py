"""The shop file, which holds the whole model."""

from typing import Any

from pydantic import Field

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.calendar_json import shift_to_dict
from shoptwin.formats.documents import Json, expect_format, refusal
from shoptwin.formats.layout_json import LayoutRecord, layout_to_dict
from shoptwin.formats.model_json import Shape, record_shape, shape_of
from shoptwin.formats.records import Number, Record, Whole, salvage, to_json
from shoptwin.formats.schedule_json import (
    AssignmentRecord,
    RouteRecord,
    SpellRecord,
    TripRecord,
    with_routes,
)
from shoptwin.shop import model
from shoptwin.shop.limits import MAX_MACHINES, MAX_OPERATIONS
from shoptwin.shop.model import Shop
from shoptwin.shop.validate import shop_faults, validate
from shoptwin.shop.validation.findings import Location, Place, json_place

SHOP_FORMAT = "shoptwin-shop/1"


JobRecord: Any = shape_of(model.Job).annotation
DisturbancesRecord: Any = shape_of(model.Disturbances).annotation


class DoneRecord(AssignmentRecord):
    pieces: Number | None = None
    redone: bool = False


class DrivenRecord(TripRecord):
    redone: bool = False


class EmptyLegRecord(Record):
    agv: str
    destination: str = Field(alias="to")
    end: Number
    route: RouteRecord | None = None
    charges_from: Number | None = None


class BatteryRecord(Record):
    range: Number
    charge_time: Number
    chargers: dict[str, Whole]
    reserve: Number = 0

    def build(self) -> model.Battery:
        return model.Battery(
            self.range, self.charge_time, tuple(self.chargers.items()), self.reserve
        )


class PinRecord(Record):
    job: str
    op: Whole
    lot: Whole = 1
    machine: str | None = None
    worker: str | None = None
    start: Number | None = None


class ScrapRecord(Record):
    job: str
    lot: Whole = 1
    op: Whole
    pieces: Number


class ProgressRecord(Record):
    at: Number
    operations: list[DoneRecord] = Field(default_factory=list)
    trips: list[DrivenRecord] = Field(default_factory=list)
    lot_sizes: dict[str, list[Number]] = Field(default_factory=dict)
    empty_legs: list[EmptyLegRecord] = Field(default_factory=list)
    open_end: Number | None = None
    overtime: list[SpellRecord] = Field(default_factory=list)
    scrap: list[ScrapRecord] = Field(default_factory=list)
    cancelled: list[str] = Field(default_factory=list)
    pins: list[PinRecord] = Field(default_factory=list)
    charge: dict[str, Number] = Field(default_factory=dict)

    def build(self) -> model.Progress:
        return model.Progress(
            self.at,
            tuple(row.build() for row in self.operations),
            tuple(row.build() for row in self.trips),
            tuple((job, tuple(sizes)) for job, sizes in self.lot_sizes.items()),
            tuple(model.EmptyLeg(**with_routes(leg)) for leg in self.empty_legs),
            self.open_end,
            tuple(spell.build() for spell in self.overtime),
            tuple(model.Scrap(**vars(scrap)) for scrap in self.scrap),
            tuple(self.cancelled),
            tuple(model.Pin(**vars(pin)) for pin in self.pins),
            tuple(self.charge.items()),
        )


class _Formatted(Record):
    format: str = SHOP_FORMAT


_SHOP = record_shape(
    Shop,
    base=_Formatted,
    order=(
        *("name", "description", "time_unit", "start", "time_zone", "week_one", "objective"),
        *("shifts", "holidays", "machines", "workers", "tools", "agvs", "agv_unavailable"),
        *("battery", "layout", "jobs", "setups", "rules", "disturbances", "progress"),
    ),
    # Built apart, as that can fail.
    layout=Shape(LayoutRecord | None),
    battery=Shape(BatteryRecord | None, BatteryRecord.build),
    progress=Shape(ProgressRecord | None, ProgressRecord.build),
)
ShopRecord: Any = _SHOP.annotation


def shop_from_dict(
    data: Json, source: str = "", at: Location = (), *, remarks: Remarks = UNHEARD
) -> Shop:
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
    shop: Shop = _SHOP.read(record.model_copy(update={"layout": layout}))
    if faults:
        raise InputError(faults + shop_faults(shop, place=place, known=mended))
    validate(shop, place=place, remarks=remarks)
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
    past, battery = shop.progress, shop.battery
    data = to_json(
        shop,
        start=shop.start and shop.start.isoformat(sep=" ").removesuffix(":00"),
        week_one=shop.week_one and shop.week_one.isoformat(sep=" ").removesuffix(" 00:00:00"),
        shifts=[shift_to_dict(shift) for shift in shop.shifts],
        holidays=[holiday.isoformat() for holiday in shop.holidays],
        layout=shop.layout and layout_to_dict(shop.layout),
        battery=battery and to_json(battery, chargers=dict(battery.chargers)),
        progress=past
        and to_json(
            past, lot_sizes=to_json(dict(past.lot_sizes)), charge=to_json(dict(past.charge))
        ),
    )
    data["format"] = SHOP_FORMAT
    # Stated even at its default, since continuous work means nothing without it.
    data["rules"] = {"min_rest": to_json(shop.rules.min_rest)} | data.get("rules", {})
    return {key: data[key] for key in ShopRecord.model_fields if key in data}
