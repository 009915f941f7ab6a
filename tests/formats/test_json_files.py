import json
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.base.errors import InputError, InputWarning
from shoptwin.formats import by_extension as formats
from shoptwin.formats import documents
from shoptwin.formats.shop_json import shop_to_dict
from shoptwin.layouts.builtin import builtin_layout
from shoptwin.shop import limits
from shoptwin.shop.examples import example_names
from shoptwin.shop.model import Disturbances, EmptyLeg, Progress
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from tests.support.shops import FEATURES, job, random_features, random_shop, shop_of

SMALL = shop_of(job("J1", {"M1": 5}), name="Säge 车间")
ROW = Assignment("J1", 1, "M1", 0, 5)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plant.json"


def faults_of(path, content):
    if not isinstance(content, bytes):
        content = (content if isinstance(content, str) else json.dumps(content)).encode()
    path.write_bytes(content)
    with pytest.raises(InputError) as caught:
        formats.read_shop(path)
    return [str(fault).replace(str(path), "plant.json") for fault in caught.value.faults]


def test_every_shop_comes_back_as_it_was_written(path):
    past = Progress(
        3, (replace(ROW, pieces=0),), (Trip("J1", 1, "A1", "LU", "M1", 0, 0),), (("J1", (0, 1)),)
    )
    past = replace(past, empty_legs=(EmptyLeg("A1", "LU", 4),))
    shops = [random_shop(seed, *random_features(seed)) for seed in range(40)]
    shops += [random_shop(1, *FEATURES), *map(formats.read_shop, example_names())]
    shops.append(shop_of(*SMALL.jobs, travel=0, progress=past, disturbances=Disturbances(0.1)))
    shops.append(replace(SMALL, start=shops[40].start.replace(minute=5, second=7), time_unit="s"))
    for shop in shops:
        formats.write_shop(shop, path)
        assert formats.read_shop(path) == shop


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_the_encodings_of_windows_tools_are_read(path, encoding):
    path.write_text(json.dumps(shop_to_dict(SMALL), ensure_ascii=False), encoding=encoding)
    assert formats.read_shop(path) == SMALL


def test_faults_of_shape_and_of_meaning_come_together(path):
    data = {
        "machines": [{"id": "M1", "bufer": 2}],
        "jobs": [
            {"id": "J1", "operations": []},
            {"id": "J2", "operations": [{"options": [{"machine": "M1", "time": "5"}]}]},
            {"id": "J3", "operations": [{"options": [{"machine": "M1"}]}, 7]},
        ],
    }
    assert faults_of(path, data) == [
        'plant.json, machines[0]: unknown key "bufer". Did you mean "buffer"?',
        'plant.json, jobs[1].operations[0].options[0].time: must be a number, not "5".',
        'plant.json, jobs[2].operations[0].options[0]: "time" is missing.',
        "plant.json, jobs[2].operations[1]: must be an object in { }, not 7.",
        "plant.json, jobs[0].operations: job J1 is empty: it has no operations.",
    ]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("[]", "one JSON object"),
        ('{"machines": [{"id": "M', "cut off"),
        ('{"machines": [1,, 2]}', "line 1, column 17: this is not valid JSON"),
        ('{"agvs": 1, "agvs": 2}', '"agvs" appears 2 times'),
        ('{"agvs": ' + "9" * 5000 + "}", "too many digits"),
        ("[" * 100_000, "nested deeper than the limit"),
        (b'{"name": "S\xe4ge"}', "not UTF-8"),
        ({"format": "shoptwin-shop/2", "robots": []}, "is newer than"),
        ({"machines": [], "jobs": [0] * 100_001}, "100,001 operations; the limit is 100,000"),
        ({"format": "other"}, 'must be "shoptwin-shop/1"'),
        ({"format": "shoptwin-schedule/1"}, "holds a schedule, but a shop is needed"),
        (shop_to_dict(SMALL) | {"agvs": True}, "must be a whole number, not true"),
        (shop_to_dict(SMALL) | {"rules": {"min_rest": float("nan")}}, "finite number"),
        (shop_to_dict(SMALL) | {"start": "7/11/2026"}, "must be a date and time like"),
        (shop_to_dict(SMALL) | {"layout": {"depot": "LU", "stations": []}}, '"travel" or "tracks"'),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_broken_file_gives_one_plain_fault(path, content, said):
    (fault,) = faults_of(path, content)
    assert fault.startswith("plant.json")
    assert said in fault


def test_brackets_inside_text_are_no_nesting(path):
    shop = replace(SMALL, name='\\"' + "[" * 100)
    formats.write_shop(shop, path)
    assert formats.read_shop(path) == shop


def test_a_file_past_the_size_limit_is_refused_unread(path):
    with open(path, "wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 100 MB"):
        formats.read_shop(path)


def test_a_file_too_large_to_read_back_is_written_tight_or_with_a_warning(path, monkeypatch):
    formats.write_shop(SMALL, path)
    monkeypatch.setattr(documents, "MAX_FILE_BYTES", path.stat().st_size - 1)
    formats.write_shop(SMALL, path)
    assert formats.read_shop(path) == SMALL
    monkeypatch.setattr(documents, "MAX_FILE_BYTES", 10)
    with pytest.warns(InputWarning, match="larger than"):
        shoptwin.save(SMALL, path)


def test_a_misspelt_example_gets_a_hint():
    with pytest.raises(InputError, match='Did you mean "seeder-plant"'):
        formats.read_shop("seeder-plnt")


def test_a_folder_named_like_an_example_does_not_hide_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "toy").mkdir()
    assert formats.read_shop("toy").name == "toy"


def test_a_plan_comes_back_as_it_was_written(path):
    schedules = (Schedule((ROW,), (), 5, 0), Schedule((replace(ROW, start=1, end=6),), (), 6, 0))
    run = RunInfo(
        "modgwo", seed=3, lower_bounds={"makespan": 4.5}, recommended_index=1, notes=("a",)
    )
    formats.write_plan(Plan(SMALL, schedules, run), path)
    assert formats.read_plan(path) == Plan(SMALL, schedules, run)
    assert json.loads(path.read_text(encoding="utf-8"))["run"]["recommended"] == 2
    assert formats.read_shop(path) == SMALL


def test_a_plans_stated_objectives_are_not_trusted(path):
    formats.write_plan(Plan(SMALL, (Schedule((ROW,), makespan=1),)), path)
    with pytest.warns(InputWarning, match="stated makespan is 1, but the rows give 5"):
        assert shoptwin.load_plan(path).fastest().makespan == 5
    assert formats.read_plan(path, as_stated=True).schedules[0].makespan == 1


def test_a_layout_comes_from_its_own_file_or_from_a_shop(path):
    formats.write_layout(builtin_layout("enterprise"), path)
    assert formats.read_layout(path) == builtin_layout("enterprise")
    assert formats.read_layout("seeder-plant").travel == builtin_layout("enterprise").travel


def test_a_lane_without_a_length_is_straight(path):
    tracks = {
        "nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 30, "y": 40}],
        "lanes": [{"from": "a", "to": "b", "speed": 10, "two_way": True}],
        "station_nodes": {"M1": "b", "LU": "a"},
    }
    path.write_text(json.dumps({"depot": "LU", "stations": ["LU", "M1"], "tracks": tracks}))
    assert formats.read_layout(path).travel == ((0, 5), (5, 0))
