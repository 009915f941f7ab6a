import json
import math

import pytest

from shoptwin.formats.by_extension import read_layout, write_shop
from shoptwin.shop.model import Machine
from tests.support.cli import run_cli
from tests.support.data import data_file
from tests.support.shops import job, shop_of

ENDS = ("--station", "LU=a", "--station", "M1=Lathe", "--json")
PLANT = """<model name="made up">
  <point name="a" positionX="0" positionY="0"/><point name="b" xPosition="6000" yPosition="0"/>
  <path name="slow" sourcePoint="a" destinationPoint="b" length="6000" maxVelocity="2000"
        maxReverseVelocity="500"/>
  <path name="shut" sourcePoint="b" destinationPoint="a" length="1" maxVelocity="9" locked="true"/>
  <vehicle name="V" maxVelocity="1000"/><location name="Lathe"><link point="b"/></location>
</model>"""


def edge(start, end, vehicle="T", **properties):
    passage = {"vehicleTypeId": vehicle, **properties}
    ends = {"startNodeId": start, "endNodeId": end}
    return {"edgeId": start + end, **ends, "vehicleTypeEdgeProperties": [passage]}


def lif(folder, *edges):
    points = {"a": (10, 0), "b": (0, 10), "island": (5, 5)}
    nodes = [{"nodeId": n, "nodePosition": {"x": x, "y": y}} for n, (x, y) in points.items()]
    station = {"stationId": "S1", "stationName": "Lathe", "interactionNodeIds": ["island", "b"]}
    layout = {"nodes": nodes, "edges": edges, "stations": [station]}
    return written(folder / "made-up.json", json.dumps({"layouts": [layout]}))


def written(path, text):
    path.write_text(text)
    return path


def travel(tmp_path, *arguments):
    outcome = run_cli("layout", *arguments, "--out", tmp_path / "out.json")
    assert outcome.code == 0, outcome.err
    return read_layout(tmp_path / "out.json").travel


def test_opposite_lif_edges_are_one_lane_to_the_node_that_can_be_reached(tmp_path):
    outcome = run_cli("layout", lif(tmp_path, edge("a", "b"), edge("b", "a")), *ENDS)
    lane = {"from": "a", "to": "b", "length": 14.142, "speed": 60, "two_way": True}
    assert outcome.json["tracks"]["lanes"] == [lane]
    assert outcome.json["tracks"]["station_nodes"] == {"LU": "a", "M1": "b"}
    assert "1 m/s" in outcome.err


def test_a_curved_lif_edge_has_the_length_of_its_curve(tmp_path):
    points = [{"x": 10, "y": 0}, {"x": 10, "y": 10, "weight": 0.5**0.5}, {"x": 0, "y": 10}]
    quarter = {"degree": 2, "knotVector": [0, 0, 0, 1, 1, 1], "controlPoints": points}
    file = lif(tmp_path, edge("a", "b", trajectory=quarter), edge("b", "a", maxSpeed=0.5))
    times = travel(tmp_path, file, *ENDS, "--time-unit", "s", "--speed", 2)
    assert (times[0][1], times[1][0]) == pytest.approx((5 * math.pi / 2, 2 * 200**0.5), abs=0.01)


def test_several_vehicle_types_need_a_choice(tmp_path):
    file = lif(tmp_path, edge("a", "b"), edge("b", "a"), edge("a", "b", "Other"))
    assert "--vehicle from: Other, T" in run_cli("layout", file, *ENDS).err
    assert run_cli("layout", file, *ENDS, "--vehicle", "T").code == 0
    assert 'station "M1"' in run_cli("layout", file, *ENDS, "--vehicle", "Other").err


def test_opentcs_speeds_are_capped_by_the_vehicle_and_locked_paths_left_out(tmp_path):
    file = written(tmp_path / "plant.xml", PLANT)
    assert travel(tmp_path, file, *ENDS, "--time-unit", "s") == ((0, 6), (12, 0))
    assert "locked paths are left out: shut" in run_cli("layout", file).err


def test_a_shop_gives_its_unit_and_matches_machines_by_name(tmp_path):
    shop = shop_of(job("J1", {"M1": 1}), machines=(Machine("M1", "lathe"),), time_unit="s")
    write_shop(shop, tmp_path / "shop.json")
    given = written(tmp_path / "plant.xml", PLANT), "--shop", tmp_path / "shop.json"
    assert travel(tmp_path, *given, "--station", "LU=a") == ((0, 6), (12, 0))
    refused = run_cli("layout", *given, "--station", "M2=b")
    assert refused.code == 2 and '"M2" is neither' in refused.err and "LU=PLACE" in refused.err


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("p.xml", PLANT[:90], "not valid XML"),
        ("p.xml", '<!DOCTYPE m [<!ENTITY e "x">]><model name="&e;"/>', "DTD"),
        ("p.xml", "<html/>", "no openTCS plant model"),
        ("p.xml", PLANT.replace('"6000" max', '"far" max'), 'path "slow": length must be'),
        ("p.xml", PLANT.replace('name="Lathe"', 'name="Lathes"'), 'Did you mean "Lathes"'),
        ("p.xml", PLANT.replace('<link point="b"/>', ""), "linked to no node"),
        ("p.xml", PLANT.replace('<link point="b"/>', '<link point="z"/>'), 'unknown node "z"'),
        ("p.json", '{"layouts": [{"nodes": [{"nodeId": "a"}]}]}', '"nodePosition" is missing'),
        ("p.txt", "", "unknown type of file"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, name, text, cause):
    outcome = run_cli("layout", written(tmp_path / name, text), *ENDS)
    assert outcome.code == 2 and cause in outcome.err


@pytest.mark.parametrize("number", range(1, 20))
def test_every_lif_example_is_read(number):
    file = data_file(f"tracks/lif/example_10_{number:02}.json")
    layouts = json.loads(file.read_text())["layouts"]
    vehicle = layouts[0]["edges"][0]["vehicleTypeEdgeProperties"][0]["vehicleTypeId"]
    found = run_cli("layout", file, "--vehicle", vehicle, "--json").json
    assert found["nodes"] == [node["nodeId"] for layout in layouts for node in layout["nodes"]]


def test_the_opentcs_demo_plant_is_imported(tmp_path):
    places = "LU=Goods in north 01", "M1=Working station 02", "M2=Working station 03"
    flags = [word for place in places for word in ("--station", place)]
    times = travel(tmp_path, data_file("tracks/Demo-01.xml"), *flags, "--time-unit", "s")
    assert times[1][2] < times[2][1] < times[0][1]
