import pytest

from shoptwin.studies.experiment.comparison import HYPERVOLUME, IGD
from shoptwin.studies.experiment.results import Experiment, Trial
from shoptwin.studies.experiment.tables import findings_of


def findings(makespans, seeds=1):
    """`makespans[algorithm]` runs through the instances, and within each through the seeds."""
    trials = tuple(
        Trial(f"shop {i // seeds}", name, i % seeds, 0, ((makespan, 0),))
        for name, values in makespans.items()
        for i, makespan in enumerate(values)
    )
    instances = tuple(dict.fromkeys(trial.instance for trial in trials))
    numbers = tuple(range(seeds))
    return findings_of(
        Experiment(instances, instances[0], tuple(makespans), numbers, None, 1, (1,), trials)
    )


def test_eight_wins_of_eight_are_significant_after_holms_correction():
    found = findings({"a": [10] * 8, "b": range(11, 19), "c": [20] * 8})
    for metric in (IGD, HYPERVOLUME):
        tests = found.overall.tests(metric)
        assert [(test.wins, test.better) for test in tests] == [(8, "a"), (8, "a"), (8, "b")]
        assert [test.p for test in tests] == pytest.approx([2 / 2**8] * 3)
        assert [test.corrected_p for test in tests] == pytest.approx([6 / 2**8] * 3)
    assert found.headline == "a has the highest hypervolume on 8 of 8 instances."


def test_the_second_of_a_pair_can_be_the_better():
    (test,) = findings({"a": [12] * 6 + [10], "b": [10] * 7}).overall.tests(IGD)
    assert (test.wins, test.ties, test.losses, test.better) == (0, 1, 6, "b")


def test_few_wins_and_ties_show_no_difference():
    assert findings({"a": [1, 1, 1], "b": [2, 2, 2]}).overall.tests(IGD)[0].better is None
    tied = findings({"a": [1, 2], "b": [1, 2]})
    assert tied.overall.tests(HYPERVOLUME)[0].p == 1
    assert tied.headline == "a and b each have the highest hypervolume on 2 of 2 instances."


def test_one_instance_is_paired_by_seed():
    overall = findings({"a": [1] * 7, "b": [2] * 7}, seeds=7).overall
    assert (overall.paired_by, overall.tests(IGD)[0].wins) == ("seed", 7)


def test_the_papers_tables_are_scaled_over_their_own_algorithms():
    tables = findings({"modgwo": [0], "modgwo-paper": [10], "nsga2": [20]}).tables
    assert tables["overall"][1] == ["shop 0", 0, 0.5, 1, 1, 0.5, 0]
    assert tables["table-6-rivals"] == [
        ["Instance", "IGD modgwo-paper", "IGD nsga2", "HV modgwo-paper", "HV nsga2"],
        ["shop 0", 0, 1, 1, 0],
    ]
    assert tables["table-5-ablation"] == []
