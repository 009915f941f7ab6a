"""The charts of an experiment: the counterparts of the paper's Figures 10 to 13 and 16."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from shoptwin.reporting.theme import SERIES, chart_text, styled
from shoptwin.studies.experiment.comparison import HYPERVOLUME, IGD, METRICS, Comparison
from shoptwin.studies.experiment.results import Experiment

_AXIS_TITLES = {IGD: "IGD (lower is better)", HYPERVOLUME: "Hypervolume (higher is better)"}
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x")


def box_plots(comparison: Comparison, every: Sequence[str]) -> go.Figure:
    """The spread over instances, or over seeds if there is one instance."""
    figure = _panels()
    for column, metric in enumerate(METRICS, start=1):
        by_instance = comparison.paired_by == "instance"
        samples = comparison.means(metric).T if by_instance else comparison.values[metric][0]
        for name, values in zip(comparison.algorithms, samples, strict=True):
            box = go.Box(y=values.tolist(), showlegend=False, **_series(name, every))
            figure.add_trace(box, row=1, col=column)
    return styled(figure, height=360)


def by_instance(comparison: Comparison, every: Sequence[str], chosen: slice) -> go.Figure:
    figure = _panels()
    instances = [chart_text(name) for name in comparison.instances[chosen]]
    for column, metric in enumerate(METRICS, start=1):
        means = comparison.means(metric)[chosen].T
        for name, values in zip(comparison.algorithms, means, strict=True):
            line = go.Scatter(
                x=instances,
                y=values.tolist(),
                mode="lines+markers",
                line={"width": 1.5},
                legendgroup=name,
                showlegend=column == 1,
                **_series(name, every),
            )
            figure.add_trace(line, row=1, col=column)
    return styled(figure.update_xaxes(tickangle=-60), height=420)


def case_fronts(result: Experiment) -> go.Figure:
    figure = go.Figure()
    for name, front in result.fronts(result.case).items():
        figure.add_scatter(
            x=[makespan for makespan, _ in front],
            y=[work for _, work in front],
            mode="lines+markers",
            line={"shape": "hv", "width": 1},
            **_series(name, result.algorithms),
        )
    # Hollow markers, because algorithms often find the same point.
    figure.for_each_trace(lambda trace: trace.update(marker_symbol=f"{trace.marker.symbol}-open"))
    figure.update_traces(marker={"size": 12, "line": {"width": 2}})
    figure.update_layout(xaxis_title="Makespan", yaxis_title="Continuous work", showlegend=True)
    return styled(figure, height=400)


def _panels() -> go.Figure:
    figure = make_subplots(rows=1, cols=2, horizontal_spacing=0.09)
    for column, metric in enumerate(METRICS, start=1):
        figure.update_yaxes(title_text=_AXIS_TITLES[metric], rangemode="tozero", col=column)
    return figure.update_xaxes(type="category")


def _series(name: str, every: Sequence[str]) -> dict[str, Any]:
    """An algorithm looks the same in every chart."""
    i = every.index(name)
    marker = {"color": SERIES[i % len(SERIES)], "symbol": _SYMBOLS[i % len(_SYMBOLS)], "size": 7}
    return {"name": chart_text(name), "marker": marker}
