"""An experiment's comparisons, and the tables that stand for the paper's."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

from shoptwin.shop.display import count
from shoptwin.studies.experiment.comparison import HYPERVOLUME, METRICS, Comparison, compare
from shoptwin.studies.experiment.results import Experiment

Rows = list[list[str | float]]

PUBLISHED = "modgwo-paper"
_ABLATIONS = ("modgwo-ri", "modgwo-wls")
_RIVALS = ("mojaya", "mopso", "nsga2")


@dataclass(frozen=True)
class Findings:
    """`ablation` and `rivals` need the published MODGWO and one of its counterparts."""

    result: Experiment
    overall: Comparison
    ablation: Comparison | None
    rivals: Comparison | None
    case: Comparison

    @cached_property
    def tables(self) -> dict[str, Rows]:
        """Each table by name, header first. One that does not apply has no rows."""
        return _tables_of(self)

    @property
    def headline(self) -> str:
        names, instances = self.overall.algorithms, len(self.overall.instances)
        best = self.overall.is_best(HYPERVOLUME)
        times = best.sum(axis=0)
        leaders = [name for name, n in zip(names, times, strict=True) if n == times.max()]
        reach = f"the highest hypervolume on {times.max()} of {count(instances, 'instance')}"
        if len(leaders) > 1:
            return f"{', '.join(leaders[:-1])} and {leaders[-1]} each have {reach}."
        shared = (best[:, times.argmax()] & (best.sum(axis=1) > 1)).sum()
        return f"{leaders[0]} has {reach}" + (f", {shared} of them in a tie." if shared else ".")


def findings_of(result: Experiment) -> Findings:
    def beside_published(others: tuple[str, ...]) -> Comparison | None:
        present = [name for name in others if name in result.algorithms]
        if not present or PUBLISHED not in result.algorithms:
            return None
        return compare(result, result.instances, [PUBLISHED, *present])

    return Findings(
        result,
        overall=compare(result, result.instances, result.algorithms),
        ablation=beside_published(_ABLATIONS),
        rivals=beside_published(_RIVALS),
        case=compare(result, [result.case], result.algorithms),
    )


def _tables_of(findings: Findings) -> dict[str, Rows]:
    result = findings.result
    comparisons = {
        "overall": findings.overall,
        "table-5-ablation": findings.ablation,
        "table-6-rivals": findings.rivals,
        "table-12-case": findings.case,
    }
    every_instance = list(dict.fromkeys((*result.instances, result.case)))
    return {
        "summary": summary_rows(findings.overall),
        **{name: _mean_rows(found) if found else [] for name, found in comparisons.items()},
        "table-13-case-fronts": _front_rows(result, [result.case]),
        "significance": _test_rows({name: c for name, c in comparisons.items() if c}),
        "fronts": _front_rows(result, every_instance),
        "runs": _run_rows(findings),
    }


def summary_rows(comparison: Comparison) -> Rows:
    rows: Rows = [["Algorithm", "Mean IGD", "Mean HV", "Times best IGD", "Times best HV"]]
    means = [comparison.means(metric).mean(axis=0).round(4).tolist() for metric in METRICS]
    counts = [comparison.is_best(metric).sum(axis=0).tolist() for metric in METRICS]
    return rows + [list(row) for row in zip(comparison.algorithms, *means, *counts, strict=True)]


def _mean_rows(comparison: Comparison) -> Rows:
    names = [f"{metric} {name}" for metric, name in product(METRICS, comparison.algorithms)]
    igd, volume = (comparison.means(metric).round(4).tolist() for metric in METRICS)
    rows: Rows = [["Instance", *names]]
    return rows + [[name, *igd[i], *volume[i]] for i, name in enumerate(comparison.instances)]


def _test_rows(comparisons: dict[str, Comparison]) -> Rows:
    header = "Table,Paired by,Metric,First,Second,Wins,Ties,Losses,p,Corrected p,Better"
    rows: Rows = [[*header.split(",")]]
    for (table, comparison), metric in product(comparisons.items(), METRICS):
        for test in comparison.tests(metric):
            counts = test.wins, test.ties, test.losses
            verdict = f"{test.p:.3g}", f"{test.corrected_p:.3g}", test.better or ""
            rows.append(
                [table, comparison.paired_by, metric, test.first, test.second, *counts, *verdict]
            )
    return rows


def _front_rows(result: Experiment, instances: list[str]) -> Rows:
    rows: Rows = [["Instance", "Algorithm", "Makespan", "Continuous work"]]
    for instance in instances:
        for algorithm, front in result.fronts(instance).items():
            rows += [[instance, algorithm, *point] for point in front]
    return rows


def _run_rows(findings: Findings) -> Rows:
    result = findings.result
    header = "Instance,Algorithm,Seed,Seconds,Schedules,Rejected,IGD,HV,Makespan,Continuous work"
    rows: Rows = [[*header.split(",")]]
    for trial in result.trials:
        rated = findings.case if trial.instance == result.case else findings.overall
        place = (
            rated.instances.index(trial.instance),
            rated.algorithms.index(trial.algorithm),
            result.seeds.index(trial.seed),
        )
        metrics = [round(float(rated.values[metric][place]), 4) for metric in METRICS]
        least: list[str | float] = [min(values) for values in zip(*trial.front, strict=True)]
        what = trial.instance, trial.algorithm, trial.seed, round(trial.seconds, 2)
        rows.append([*what, len(trial.front), len(trial.rejected), *metrics, *(least or ["", ""])])
    return rows
