"""LIF and openTCS files as other programs write them."""

import json
from pathlib import Path

import pytest

from shoptwin.cli.main import run
from shoptwin.formats.by_extension import read_layout

CASES = Path(__file__).parents[1] / "cases" / "tracks"
DETOUR = pytest.approx(100.5, abs=0.01)


def imported(name, *flags, places=("LU=N1", "M1=N2")):
    stations = [word for place in places for word in ("--station", place)]
    return run(["layout", str(CASES / name), *stations, "--time-unit", "s", *flags])


@pytest.mark.parametrize(
    ("name", "flags", "seconds", "remark"),
    [
        ("lif-node-not-for-vehicle.json", ["--vehicle", "A"], DETOUR, "are left out: GATE"),
        ("lif-node-not-for-vehicle.json", ["--vehicle", "B"], 10, ""),
        ("lif-closed-edge.json", [], DETOUR, "are left out: N1-N2, N2-N1"),
        ("lif-some-empty-properties.json", [], 10, "open to all: N1-N2, N2-N1"),
        ("lif-editor-empty-properties.json", [], 10, "open to all: N1-N2, N2-N1"),
        ("lif-weight-zero.json", [], 10, ""),
        ("tcs-length-1.xml", [], 10, "taken as straight: N1-N2"),
        ("tcs-locked-1.xml", [], DETOUR, "locked paths are left out: N1-N2"),
        ("tcs-vehicle-no-reverse.xml", ["--vehicle", "V1"], 10, ""),
    ],
)
def test_a_case_gives_its_travel_time(tmp_path, capsys, name, flags, seconds, remark):
    assert imported(name, *flags, "--out", str(tmp_path / "floor.json")) == 0
    assert read_layout(tmp_path / "floor.json").travel[0][1] == seconds
    assert remark in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "message"),
    [("lif-v2.json", "is in LIF version 2.0.0"), ("tcs-vehicle-no-reverse.xml", "--vehicle: V2")],
)
def test_a_refusal_names_its_cause(capsys, name, message):
    assert imported(name) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(("place", "node", "told"), [("2", "3", True), ("node:2", "2", False)])
def test_a_station_named_like_a_node_is_told_apart(capsys, place, node, told):
    places = ("LU=1", f"M1={place}")
    assert imported("lif-station-id-is-node-id.json", "--json", places=places) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["tracks"]["station_nodes"]["M1"] == node
    assert ("is a station and a node" in err) == told
