"""Charts of a risk study."""

import numpy as np
import plotly.graph_objects as go

from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.time_scale import finish_scale
from shoptwin.reporting.wording import percent, when
from shoptwin.shop.model import Shop
from shoptwin.studies.risk import RiskStudy

_BINS = 40


def spread_chart(shop: Shop, study: RiskStudy) -> go.Figure:
    """How often the replays ended when, against the plan."""
    samples = study.makespan.samples or (study.makespan.p50.value,)
    scale = finish_scale(shop, [study.planned_makespan, *samples])
    low, high = scale.period
    first, last = scale.places([low, high])
    counts, edges = np.histogram(scale.places(samples), _BINS, (first, last))
    times = scale.times_at(edges.tolist())
    shares, starts, ends = (counts / len(samples)).tolist(), times[:-1], times[1:]
    middles = scale.times_at(((edges[:-1] + edges[1:]) / 2).tolist())
    bars = go.Bar(
        x=scale.at(middles),
        y=shares,
        marker_color=theme.PROCESSING,
        hovertext=[
            f"{percent(share)} end from {when(shop, start)} to {when(shop, end)}"
            for share, start, end in zip(shares, starts, ends, strict=True)
        ],
        hoverinfo="text",
    )
    figure = go.Figure(bars).update_layout(
        bargap=0.08,
        xaxis=scale.axis("Finish"),
        shapes=scale.bands(),
        yaxis={"title": "Share of replays", "tickformat": ".0%"},
    )
    planned, late = scale.at([study.planned_makespan, study.makespan.p90.value])
    axes.mark(figure, planned, "Plan")
    if late != planned:
        axes.mark(figure, late, "9 in 10 are done", theme.TROUBLE)
        figure.layout.annotations[0].xanchor = "right"
        figure.layout.annotations[1].xanchor = "left"
    return theme.styled(figure, height=270)
