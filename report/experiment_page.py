"""An experiment as one HTML page."""

from collections.abc import Iterator

from shoptwin.base.ticks import format_time
from shoptwin.reporting import experiment_figures as figures
from shoptwin.reporting.document import chart, page
from shoptwin.reporting.markup import answer, hint, joined, notice, section, strong, table
from shoptwin.shop.display import count
from shoptwin.studies.experiment.comparison import HYPERVOLUME, METRICS, SIGNIFICANCE, Comparison
from shoptwin.studies.experiment.tables import Findings, summary_rows

# The paper's 45 instances fall into its small, medium and large groups of 15.
_PER_FIGURE = 15
_SIDE_BY_SIDE = 4


def experiment_page(findings: Findings) -> str:
    return page("Experiment", _blocks(findings), subtitle=findings.result.budget)


def _blocks(findings: Findings) -> Iterator[str]:
    overall, every = findings.overall, findings.result.algorithms
    yield answer(findings.headline)
    if findings.result.cautions:
        yield notice("Read the figures with these in mind.", findings.result.cautions, "bad")
    yield section(
        "All algorithms",
        _summary(overall),
        hint(
            "For each instance, both objectives are scaled from 0 to 1 over every run of the "
            "algorithms in that table, so figures of two tables cannot be compared. IGD is the "
            "distance from the best points of those runs; HV is the area dominated up to (1, 1). "
            "Algorithms that tie all count as best."
        ),
        chart(figures.box_plots(overall, every)),
        *_tests(overall),
    )
    if findings.ablation:
        boxes = chart(figures.box_plots(findings.ablation, every))
        title = "Initialisation and local search (the paper's Table 5 and Figure 10)"
        yield section(title, boxes, *_tests(findings.ablation), _means(findings.ablation))
    if findings.rivals:
        title = "The published MODGWO and its rivals (Table 6)"
        rivals = findings.rivals
        yield section(title, _summary(rivals), *_tests(rivals), _means(rivals))
    if len(overall.instances) > 1:
        groups = range(0, len(overall.instances), _PER_FIGURE)
        charts = (figures.by_instance(overall, every, slice(i, i + _PER_FIGURE)) for i in groups)
        title = "Instance by instance (Figures 11 to 13)"
        yield section(title, *map(chart, charts), _means(overall))
    yield _case(findings)


def _summary(comparison: Comparison) -> str:
    header, *rows = summary_rows(comparison)
    shown = [[name, f"{igd:.4f}", f"{volume:.4f}", *best] for name, igd, volume, *best in rows]
    return table([str(title) for title in header], shown)


def _means(comparison: Comparison) -> str:
    """One table as in the paper, or one for each metric where that would not fit the page."""
    if len(comparison.algorithms) <= _SIDE_BY_SIDE:
        return _mean_table(comparison, METRICS)
    return joined(_mean_table(comparison, (metric,)) for metric in METRICS)


def _mean_table(comparison: Comparison, metrics: tuple[str, ...]) -> str:
    header = [f"{metric} {name}" for metric in metrics for name in comparison.algorithms]
    rows: list[list[str]] = [[instance] for instance in comparison.instances]
    for metric in metrics:
        for row, means, best in zip(
            rows, comparison.means(metric), comparison.is_best(metric), strict=True
        ):
            row += [_figure(mean, is_best) for mean, is_best in zip(means, best, strict=True)]
    return table(["Instance", *header], rows)


def _figure(value: float, is_best: bool) -> str:
    return strong(f"{value:.4f}") if is_best else f"{value:.4f}"


def _tests(comparison: Comparison) -> list[str]:
    if len(comparison.algorithms) < 2:
        return []
    header, rows = ["First", "Second"], [[t.first, t.second] for t in comparison.tests(HYPERVOLUME)]
    for metric in METRICS:
        header += [f"{metric} wins, ties, losses", f"{metric} p", f"Better {metric}"]
        for row, test in zip(rows, comparison.tests(metric), strict=True):
            row += [
                f"{test.wins}, {test.ties}, {test.losses}",
                f"{test.corrected_p:.2g}",
                strong(test.better) if test.better else "not shown",
            ]
    method = (
        f"Wilcoxon signed-rank tests, paired by {comparison.paired_by}, with Holm's correction. "
        f"An algorithm is called better where p is below {SIGNIFICANCE}."
    )
    return [table(header, rows), hint(method)]


def _case(findings: Findings) -> str:
    result, case = findings.result, findings.case
    rows = []
    for i, (name, front) in enumerate(result.fronts(result.case).items()):
        metrics = [_figure(case.means(m)[0, i], case.is_best(m)[0, i]) for m in METRICS]
        points = ", ".join(f"({format_time(x)}, {format_time(y)})" for x, y in front)
        rows.append([name, *metrics, len(front), points])
    return section(
        f"{result.case} (Tables 12 and 13, Figure 16)",
        table(["Algorithm", *METRICS, "Points", "Front (makespan, continuous work)"], rows),
        hint(f"IGD and HV are means of {count(len(result.seeds), 'seed')}; fronts pool them."),
        chart(figures.case_fronts(result)),
    )
