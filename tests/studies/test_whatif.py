from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats.by_extension import read_shop, write_shop
from shoptwin.shop.model import Machine, Operation, Option, Worker
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.validate import validate
from shoptwin.studies.changes import Change, changes_of, parse_change, read_changes
from shoptwin.studies.outcome import Outcome
from shoptwin.studies.searches import Budget
from shoptwin.studies.study_json import read_study, write_study
from shoptwin.studies.whatif import compare, whatif
from tests.support.cli import run_cli
from tests.support.shops import job, operation, random_features, random_shop, shop_of

# W1 does both jobs on M1 in 20, unless M2 takes one of them in 12.
SHOP = shop_of(
    job("J1", {"M1": 10}),
    job("J2", {"M1": 10, "M2": 12}),
    workers=[Worker("W1", ("M1", "M2")), Worker("Ann Lee", ())],
)


@pytest.fixture
def quick(tmp_path):
    return {"budget": Budget(iterations=2, seeds=2), "threads": 1, "folder": tmp_path / "runs"}


def test_each_change_is_set_beside_the_base(quick, tmp_path):
    expected = {
        'train "Ann Lee" M2': 12,
        "add-machine M1": 20,
        "Both: add-worker W1; add-machine M1": 10,
        "lose-machine M2": 20,
        "lose-machine M1 0 30": 40,
        "absent W1 0 5": 25,
        "max-continuous-work 10;min-rest 15": 35,
        "absent W1": None,
        "lose-machine M1": None,
        "max-continuous-work 9": None,
    }
    study = whatif(SHOP, list(expected), **quick)
    assert study.base.makespan == 20
    assert [change.makespan for change in study.changes] == list(expected.values())
    assert [(c.name, c.verdict) for c in study.changes[1:3]] == [
        ("add-machine M1", "no difference"),
        ("Both", "10 better"),
    ]
    assert "nobody can run M1" in study.changes[7].problem
    write_study(study, tmp_path / "whatif.json")
    assert read_study(tmp_path / "whatif.json") == study


def test_changes_to_the_floor(quick):
    detour = [[0, 9, 1], [9, 0, 9], [9, 1, 0]]
    shop = shop_of(job("J1", {"M1": 1}), job("J2", {"M2": 1}), travel=detour, agvs=2)
    study = whatif(shop, ["shortest-routes", "layout bilge-ulusoy-2", "agvs 1"], **quick)
    assert [each.makespan for each in (study.base, *study.changes)] == [10, 3, 7, 20]


def test_tardiness_can_be_compared_and_a_change_can_be_a_whole_shop(quick):
    shop = replace(SHOP, jobs=tuple(replace(each, due=10) for each in SHOP.jobs))
    changes = {"Help": "add-worker W1", "One job": replace(shop, jobs=shop.jobs[:1])}
    study = whatif(shop, changes, objective="tardiness", **quick)
    assert [(each.tardiness, each.difference) for each in study.changes] == [(2, -8), (0, -10)]
    with pytest.raises(InputError, match="no order has a due date"):
        whatif(SHOP, ["buffer 1"], objective="tardiness", **quick)


@pytest.mark.parametrize(
    ("spread", "bound", "within", "verdict"),
    [
        (3, 0, True, "3 better, within noise"),
        (2, 0, False, "3 better"),
        (None, 0, None, "3 better, noise unknown"),
        (9, 98, False, "3 better"),
    ],
)
def test_a_difference_within_the_spread_over_seeds_is_marked(spread, bound, within, verdict):
    plan = Plan(SHOP, (), RunInfo(lower_bounds={"makespan": bound}))
    base = Outcome(plan=plan, makespan=100, spread=spread)
    changed = Outcome(plan=plan, makespan=97, spread=spread and 1)
    variant = compare(base, changed, Change("x", "", SHOP), "makespan")
    assert (variant.difference, variant.within_noise, variant.verdict) == (-3, within, verdict)


def test_buffer_sizes_are_set_for_all_machines_or_one():
    shop = parse_change(SHOP, "buffer 0; buffer M2 unlimited; add-machine M1").shop
    assert {m.id: m.buffer for m in shop.machines} == {"M1": 0, "M2": None, "M1-2": 0}


def test_a_learner_gets_the_slowest_named_time():
    crew = [Worker("W1", ("M1",)), Worker("W2", ("M1",)), Worker("W3", ())]
    step = Operation((Option("M1", 3, "W1"), Option("M1", 5, "W2")))
    shop = parse_change(shop_of(job("J1", step), workers=crew), "train W3 M1").shop
    assert shop.piece_times(shop.jobs[0].operations[0])["M1", "W3"] == 5


@pytest.mark.parametrize("seed", range(20))
def test_a_machine_and_a_worker_swapped_for_their_twins_leave_a_sound_shop(seed):
    shop = random_shop(seed, "workers", *(f for f in random_features(seed) if f != "groups"))
    changed = parse_change(shop, "absent W1; lose-machine M1; add-machine M1; add-worker W1").shop
    validate(changed)
    for old, new in zip(shop.jobs, changed.jobs, strict=True):
        times = changed.piece_times(new.operations[0])
        renamed = {(m.removesuffix("-2"), w.removesuffix("-2")): t for (m, w), t in times.items()}
        assert renamed == shop.piece_times(old.operations[0])


def test_groups_tools_and_handover_can_be_changed():
    shop = shop_of(job("J", operation({"P": 1}, tool="T")), machines=[Machine("P", count=3)])

    def changed(text):
        return parse_change(shop, text).shop

    assert [changed(t).machines[0].count for t in ("add-machine P", "lose-machine P#2")] == [4, 2]
    assert changed("lose-machine P#2 0 5").singles["P#2"].unavailable == ((0, 5),)
    assert (changed("add-tool T").tools[0].count, changed("handover yes").rules.handover) == (
        2,
        True,
    )


def test_a_machine_can_be_added_on_a_track_layout():
    shop = read_shop("seeder-week")
    first = shop.machines[0].id
    changed = parse_change(shop, f"add-machine {first}").shop
    validate(changed)
    assert changed.layout.drive_ticks(first, f"{first}-2") == 0


def test_every_bad_change_is_named():
    causes = {
        "absnt W1": 'Did you mean "absent"',
        "absent W11": 'Did you mean "W1"',
        "train W1": 'write "train WORKER MACHINE"',
        "train W1 M1": "can already run",
        "buffer -1": "0 or more",
        "min-rest 0": "min_rest",
        "agvs 2": "no layout",
        "absent W1 9 5": "end after",
        'absent "W1': "not closed",
        "Nothing:": "no edit",
        "min-rest 1; min-rest 2": "given twice",
        "Base: buffer 1": "name is taken",
    }
    with pytest.raises(InputError) as raised:
        changes_of(SHOP, list(causes))
    for fault, cause in zip(raised.value.faults, causes.values(), strict=True):
        assert cause in fault.cause


def test_a_file_of_changes_names_its_lines_and_finds_files_beside_it(tmp_path):
    write_shop(replace(SHOP, name="other"), tmp_path / "other shop.json")
    (path := tmp_path / "changes.txt").write_text('# Ideas\n\nNext year: shop "other shop.json"\n')
    assert [(c.name, c.shop.name) for c in read_changes(SHOP, path)] == [("Next year", "other")]
    path.write_text("buffer 1\nbuffer M9 1\n")
    with pytest.raises(InputError, match=r"changes\.txt, line 2: the shop has no machine"):
        read_changes(SHOP, path)


def test_the_command_shows_changes_side_by_side(tmp_path):
    command = ["whatif", "toy", "--iterations", 2, "--threads", 1, "--folder", tmp_path]
    changes = ["[b]One[/b]: agvs 1", "max-continuous-work 1"]
    text = run_cli(*command, *changes).out
    assert "[b]One[/b]" in text
    assert "no break splits it" in text
    listed = run_cli(*command, *changes, "--json").json["changes"]
    assert [each["makespan"] is None for each in listed] == [False, True]
    assert run_cli(*command).code == 2
