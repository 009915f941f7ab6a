import json
from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats.actuals import actuals_from_rows, actuals_to_rows, read_actuals, write_actuals
from shoptwin.planning.actuals.apply import apply_actuals
from shoptwin.shop.actuals import Actuals, Event
from shoptwin.shop.schedule import Schedule
from tests.support.shops import MONDAY, job, shop_of

SHOP = shop_of(job("007", {"M1": 1}, quantity=9), job("=J2", {"M1": 2}), workers=1, travel=5)
DATED = replace(SHOP, start=MONDAY, time_unit="min")
ACTUALS = Actuals(
    (
        Event("done", "007", 1, 1, "M1", "W1", start=0, end=14.123456),
        Event("moved", "=J2", op=1, agv="A1", start=2.5),
        Event("down", machine="M1", end=1440),
        Event("order", "R1", pieces=3, like="007", due=2880),
    )
)


@pytest.mark.parametrize("shop", [SHOP, DATED])
@pytest.mark.parametrize("name", ["a.json", "a.xlsx", "a.csv", "folder"])
def test_actuals_come_back_from_every_format(tmp_path, shop, name):
    write_actuals(ACTUALS, shop, tmp_path / name)
    assert read_actuals(tmp_path / name, shop) == ACTUALS
    assert actuals_from_rows(actuals_to_rows(ACTUALS, shop), shop) == ACTUALS


def test_a_table_is_read_as_people_type_it(tmp_path):
    path = tmp_path / "tuesday.csv"
    path.write_text(
        "Floor report\n\nStatus;Order;Op;Machine;Until;Qty\n"
        "In progress ;007;1;m1;2026-05-11 02:30;4\nDOWN;;;M1;2026-05-11;\n"
    )
    assert read_actuals(path, DATED).events == (
        Event("running", "007", op=1, machine="M1", end=150, pieces=4),
        Event("down", machine="M1", end=1440),
    )


@pytest.mark.parametrize(
    "rows", ["done,007,x,\n,007,1,\ndone,007,1,M11\n", "broken,,,M1\ndone,007,,\ndone,007,2,\n"]
)
def test_every_bad_row_of_a_table_is_named(tmp_path, rows):
    (path := tmp_path / "a.csv").write_text("event,job,step,machine\n" + rows)
    with pytest.raises(InputError) as raised:
        apply_actuals(SHOP, Schedule(()), read_actuals(path, SHOP), 5)
    places = [fault.place.split(", ")[1] for fault in raised.value.faults]
    assert places == ["row 2", "row 3", "row 4"]


def test_json_holds_rush_orders_with_their_own_routings_and_a_table_does_not(tmp_path):
    steps = [{"options": [{"machine": "M1", "time": 4}]}]
    (tmp_path / "a.json").write_text(json.dumps({"jobs": [{"id": "R1", "operations": steps}]}))
    actuals = read_actuals(tmp_path / "a.json", SHOP)
    assert actuals.jobs == (job("R1", {"M1": 4}),)
    with pytest.raises(InputError, match=r"use \.json"):
        write_actuals(actuals, SHOP, tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"events": [{"event": "done", "pices": 1}]}, 'Did you mean "pieces"'),
        ({"format": "shoptwin-actuals/2"}, "newer"),
        ({"machines": [], "jobs": []}, "holds a shop"),
    ],
)
def test_bad_json_is_refused(tmp_path, data, cause):
    (tmp_path / "a.json").write_text(json.dumps(data))
    with pytest.raises(InputError, match=cause):
        read_actuals(tmp_path / "a.json", SHOP)
