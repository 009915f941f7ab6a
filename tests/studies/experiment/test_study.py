import threading
from dataclasses import replace

import pytest

from shoptwin import InputError, NoScheduleError, experiment
from shoptwin.studies.experiment import study
from shoptwin.studies.searches import Budget
from tests.support.shops import job, shop_of

SHOP = shop_of(job("J1", {"M1": 3}), workers=1, name="one step")


def at(start, end):
    row = {"job": "J1", "op": 1, "machine": "M1", "worker": "W1", "start": start, "end": end}
    return {"operations": [row]}


def late_by_its_budget(shop, request):
    delay = request.time_limit or request.iterations
    return [at(delay, delay + 3)]


@pytest.fixture
def run(tmp_path):
    def run(instances, algorithms, **settings):
        defaults = {"seeds": 1, "threads": 1, "folder": tmp_path / "runs"}
        return experiment(instances, algorithms=algorithms, **defaults | settings)

    return run


def test_only_checked_schedules_count_and_stated_objectives_are_not_believed(run):
    def cheat(shop, request):
        return [at(0, 1), {**at(0, 3), "makespan": 1}, {"operations": 7}, at(2, 5)]

    result = run(SHOP, [cheat]).result
    assert result.trials[0].front == ((5, 3),)
    assert "cheat: 3 schedules failed the checker" in result.cautions[0]


def test_a_run_without_a_schedule_scores_worst(run):
    found = run(SHOP, {"none": lambda shop, request: [], "one": lambda shop, request: at(0, 3)})
    assert found.tables["summary"][1:] == [["none", 1.4142, 0, 0, 0], ["one", 0, 1, 1, 1]]
    assert found.result.cautions == ["none: 1 run gave no feasible schedule."]


def test_the_default_budget_is_the_papers(run):
    assert run(SHOP, [late_by_its_budget]).result.trials[0].front == ((803, 3),)


@pytest.mark.parametrize("budget", ["iterations", "time_limit"])
def test_a_share_scales_the_budget(run, budget):
    own = f"{__file__}:late_by_its_budget"
    fronts = run(SHOP, [own, f"{own}@0.1"], **{budget: 30}).result.fronts("one step")
    assert fronts == {"late_by_its_budget": [(33, 3)], "late_by_its_budget@0.1": [(6, 3)]}


def test_it_resumes_and_reuses_nothing_of_other_settings(tmp_path):
    def reused(shop=SHOP, **settings):
        reports = []
        running = {"threads": 1, "folder": tmp_path, "fresh": settings.pop("fresh", False)}
        settings = running | {"budget": Budget(**{"seeds": 1} | settings)}
        study.experiment(shop, algorithms=[late_by_its_budget], report=reports.append, **settings)
        return reports[-1].reused

    assert reused(seeds=2) == 0
    assert reused(seeds=3) == 2
    assert reused(iterations=5) == reused(fresh=True) == 0
    assert reused(replace(SHOP, rules=replace(SHOP.rules, min_rest=2))) == 0


def test_a_stopped_experiment_reports_its_whole_seeds(run):
    stop = threading.Event()
    run(SHOP, [late_by_its_budget], seeds=2)
    stop.set()
    result = run(SHOP, [late_by_its_budget], seeds=5, stop=stop).result
    assert (result.seeds, result.complete) == ((0, 1), False)
    with pytest.raises(NoScheduleError, match="resume"):
        run(SHOP, [late_by_its_budget], seed=7, stop=stop)


def test_the_case_stays_out_of_the_other_tables(run):
    tables = run("toy", ["nsga2"], case="seeder-plant", iterations=2).tables
    assert [row[0] for row in tables["overall"][1:]] == ["toy"]
    assert [row[0] for row in tables["table-12-case"][1:]] == ["seeder-plant"]


def test_processes_give_the_same_results_as_one(run):
    one, two = (
        run("seeder-plant", ["nsga2", "mojaya"], iterations=2, seeds=2, threads=n, fresh=True)
        for n in (1, 2)
    )
    assert one.tables["fronts"] == two.tables["fronts"]
    assert one.tables["overall"] == two.tables["overall"]


@pytest.mark.parametrize(
    ("instances", "algorithms", "words"),
    [
        (SHOP, ["nsga"], 'Did you mean "nsga2"'),
        (SHOP, ["nsga2", "nsga2"], '2 algorithms have the name "nsga2"'),
        (SHOP, ["nsga2@0", "mopso@nan"], "(?s)nsga2@0: after @.*mopso@nan"),
        (SHOP, ["absent.py:search"], "absent.py: there is no such file"),
        (SHOP, [f"{__file__}:nothing"], 'has no function "nothing"'),
        (SHOP, [], "at least one algorithm"),
        ([], ["nsga2"], "at least one instance"),
        ([SHOP, replace(SHOP, description="other")], ["nsga2"], "Two different instances"),
        (SHOP, [lambda shop, request: 1 / 0], r"seed 0: .* ZeroDivisionError.*test_study.py, line"),
        (SHOP, [lambda shop, request: None], "returned a NoneType"),
        (shop_of(job("J1", {"M1": 1}, release=2)), ["nsga2"], "on shop 1, seed 0: .*releases"),
    ],
)
def test_bad_input_is_named(run, instances, algorithms, words):
    with pytest.raises(InputError, match=words):
        run(instances, algorithms)
