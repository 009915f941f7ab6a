"""What a field gets from its one line. These need the model of `added_fields.py`."""

from dataclasses import MISSING, replace
from datetime import datetime

import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats.by_extension import read_shop, write_shop
from shoptwin.formats.shop_json import shop_from_dict, shop_to_dict
from shoptwin.formats.tables import shop_from_sheets, shop_to_sheets
from shoptwin.shop import fields
from shoptwin.shop.features import FEATURES, features_of, refuse_unsupported
from shoptwin.shop.model import (
    Battery,
    Disturbances,
    Job,
    Machine,
    Operation,
    Option,
    Shift,
    Shop,
    Tool,
    Worker,
)
from tests.shop.added_fields import ADDED
from tests.support.shops import shop_of

pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.base.errors.InputWarning")
NAMES = [f"{owner}.{line.partition(':')[0]}" for owner, lines in ADDED.items() for line in lines]
PLAIN = {
    repr(field): field
    for field in fields.declared_within(Shop)
    if not isinstance(field.kind, fields.Part)
}
STEP = Operation((Option("M1", 3), Option("M2", 4)))
JOBS = (Job("J1", (STEP,)), Job("J2", (STEP,)))
BARE = Shop((Machine("M1"), Machine("M2")), JOBS, (Worker("W1", ("M1", "M2")),))
FULL = replace(
    BARE,
    agvs=1,
    battery=Battery(50, 5, (("LU", 1),)),
    tools=(Tool("Other"),),
    layout=shop_of(*JOBS, travel=1).layout,
    time_unit="min",
    start=datetime(2026, 11, 2, 6),
    shifts=(Shift("Day", (0, 1), 360, 840),),
    disturbances=Disturbances(machine_repair=1, agv_repair=1),
)


def with_value(item, field, value):
    """The item with the field set in the first of its owners."""
    if isinstance(item, field.owner):
        return replace(item, **{field.name: value})
    for part in fields.declared(type(item)):
        if part.holds and field in fields.declared_within(part.holds):
            held = getattr(item, part.name)
            if isinstance(held, tuple):
                return replace(item, **{part.name: (with_value(held[0], field, value), *held[1:])})
            return replace(item, **{part.name: with_value(held, field, value)})
    raise LookupError(field)


def unusual(field):
    match field.kind:
        case fields.Text() | fields.Id():
            return "Other"
        case fields.Zone():
            return "Europe/Berlin"
        case fields.Flag():
            return not field.default
        case fields.Share():
            return 0.125
        case fields.Whole():
            return 7
        case fields.IdList():
            return {"shift": ("Day",), "job": ("J2",)}[field.kind.of]
        case fields.OneOf():
            return field.kind.values[-1]
        case fields.DateTime():
            return datetime(2026, 11, 3, 7, 30)
    return 120.5 if field.name == "max_continuous_work" else 12.5


@pytest.mark.parametrize("target", ["shop.json", "shop.xlsx", "folder"])
def test_every_field_reads_back(tmp_path, target):
    shop = FULL
    for field in PLAIN.values():
        shop = with_value(shop, field, unusual(field))
    # A step that is done outside can have nothing else.
    first, *others = shop.jobs
    inside = replace(first.operations[0], outside=None)
    first = replace(first, operations=(inside, Operation(outside=12.5)))
    shop = replace(shop, time_unit="min", jobs=(first, *others))
    assert {f for f in PLAIN.values() if f.default is not MISSING} <= set(fields.in_use(shop))
    write_shop(shop, tmp_path / target)
    assert read_shop(tmp_path / target) == shop


@pytest.mark.parametrize("name", NAMES)
def test_an_unused_field_leaves_no_trace(name):
    field = PLAIN[name]
    assert field.name not in str(shop_to_dict(FULL))
    assert field.title not in str(shop_to_sheets(FULL))
    assert field.words not in features_of(FULL)


@pytest.mark.parametrize("name", NAMES)
def test_it_is_refused_by_name_until_it_is_listed(tmp_path, name):
    field = PLAIN[name]
    shop = with_value(BARE, field, unusual(field))
    refuse_unsupported(shop, "mine", FEATURES)
    with pytest.raises(InputError, match=f"mine cannot handle {field.words},"):
        refuse_unsupported(shop, "mine", set(FEATURES) - {field.words})
    write_shop(BARE, tmp_path / "bare.fjs")
    called = "rules other than" if name.startswith("Rules") else field.words
    with pytest.raises(InputError, match=f"cannot hold {called}"):
        write_shop(shop, tmp_path / "shop.fjs")


@pytest.mark.parametrize(
    ("name", "value", "cell", "cause"),
    [
        (
            "Operation.drying",
            -1,
            r"Routings, row 2, column . \(Drying\)",
            "of step 1 of job J1 is negative",
        ),
        ("Option.warm_up", -1, r"Routings, row 2, column . \(Warm up\)", "J1 on M1 is negative"),
        ("Job.urgency", 0, r"Orders, row 2, column . \(Urgency\)", "whole number from 1"),
        ("Job.follows", ("J9",), r"Orders, row 2, column . \(Follows\)", 'names job "J9"'),
        ("Machine.spindles", 0, r"Machines, row 2, column . \(Spindles\)", "whole number from 1"),
        ("Worker.hired", -1, r"Skills, row 2, column . \(Hired\)", "worker W1 is negative"),
        ("Shop.season", "hihg", r"Settings, row \d+, column B", 'Did you mean "high"'),
    ],
)
def test_a_value_out_of_range_is_refused_with_its_place(name, value, cell, cause):
    shop = with_value(BARE, PLAIN[name], value)
    with pytest.raises(InputError, match=f"{cell}.*{cause}"):
        shop_from_sheets(shop_to_sheets(shop), "book")
    with pytest.raises(InputError, match=rf"{PLAIN[name].name}(\[0\])?: .*{cause}"):
        shop_from_dict(shop_to_dict(shop), "shop.json")


def test_the_rows_of_an_operation_share_its_value_and_give_each_option_its_own():
    rows = [
        ["Job", "Step", "Machine", "Time", "Drying", "Warm up"],
        ["J1", 10, "M1/M2", 3, None, "1/2"],
        ["J1", 10, "M3", 4, "1 h", None],
    ]
    (operation,) = shop_from_sheets({"Routings": rows}, "book").jobs[0].operations
    assert (operation.drying, [option.warm_up for option in operation.options]) == (60, [1, 2, 0])
    with pytest.raises(InputError, match=r"row 4, column E \(Drying\).*differs"):
        shop_from_sheets({"Routings": [*rows, ["J1", 10, "M4", 4, 5, None]]}, "book")
