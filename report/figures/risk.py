"""Charts of a risk study."""

import numpy as np
import plotly.graph_objects as go

from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.wording import percent, when
from shoptwin.shop.model import Shop
from shoptwin.studies.risk import RiskStudy

_BINS = 40


def spread_chart(shop: Shop, study: RiskStudy) -> go.Figure:
    """How often the replays ended when, against the plan."""
    samples = study.makespan.samples or (study.makespan.p50.value,)
    low, high = min(study.planned_makespan, *samples), max(study.planned_makespan, *samples)
    counts, edges = np.histogram(samples, _BINS, (low, high))
    shares, starts, ends = (counts / len(samples)).tolist(), edges[:-1].tolist(), edges[1:].tolist()
    bars = go.Bar(
        x=axes.moments(shop, [(a + b) / 2 for a, b in zip(starts, ends, strict=True)]),
        y=shares,
        marker_color=theme.OTHER,
        hovertext=[
            f"{percent(share)} end from {when(shop, start)} to {when(shop, end)}"
            for share, start, end in zip(shares, starts, ends, strict=True)
        ],
        hoverinfo="text",
    )
    figure = go.Figure(bars).update_layout(
        bargap=0.08,
        xaxis=axes.time_axis(shop, "Finish"),
        yaxis={"title": "Share of replays", "tickformat": ".0%"},
    )
    planned, late = axes.moments(shop, [study.planned_makespan, study.makespan.p90.value])
    axes.mark(figure, planned, "Plan")
    if late != planned:
        axes.mark(figure, late, "9 in 10 are done", theme.TROUBLE)
        figure.layout.annotations[0].xanchor = "right"
        figure.layout.annotations[1].xanchor = "left"
    return theme.styled(figure, height=270)
