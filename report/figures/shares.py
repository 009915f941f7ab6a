"""Plain bar charts with a row for each resource or cause."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.wording import percent, span
from shoptwin.shop.display import resource_label
from shoptwin.shop.model import Shop
from shoptwin.twin.holds import Part
from shoptwin.twin.why import Why

_PART_COLOURS = {
    Part.PROCESSING: theme.PROCESSING,
    Part.SETUP: theme.SETUP,
    Part.TRAVEL: theme.LOADED,
    Part.WAIT: theme.WAIT,
    Part.OUTSIDE: theme.OUTSIDE,
    Part.REST: theme.REST,
    Part.SHIFT: theme.CLOSED,
    Part.BUFFER: theme.TROUBLE,
    Part.TRAFFIC: theme.TROUBLE,
}


def row_chart(
    labels: Sequence[str],
    values: Sequence[float],
    texts: Sequence[str],
    colours: str | Sequence[str],
) -> go.Figure:
    """Each bar carries its value as text."""
    bar = go.Bar(
        x=list(values),
        y=list(range(len(labels))),
        orientation="h",
        width=0.6,
        marker_color=colours,
        text=[axes.label(text) for text in texts],
        textposition="outside",
        constraintext="none",
        cliponaxis=False,
        hovertext=[axes.label(*lines) for lines in zip(labels, texts, strict=True)],
        hoverinfo="text",
    )
    room = max(values, default=0) * 1.35 or 1
    figure = go.Figure(bar).update_layout(
        xaxis={"range": [0, room], "fixedrange": True, "visible": False},
        yaxis=axes.row_axis(labels),
    )
    height = 28 + len(labels) * (26 if len(labels) <= 16 else 19)
    return theme.styled(figure, height=height).update_layout(margin={"t": 20})


def use_chart(shop: Shop, use: Mapping[str, float], colour: str = theme.PROCESSING) -> go.Figure:
    labels = [resource_label(shop, name) for name in use]
    figure = row_chart(labels, list(use.values()), [percent(s) for s in use.values()], colour)
    return figure.update_xaxes(range=[0, 1.15])


def stretch_chart(shop: Shop, longest: Mapping[str, float], limit: float | None) -> go.Figure:
    """Each worker's longest stretch against the limit."""
    times = list(longest.values())
    figure = row_chart(
        [resource_label(shop, worker) for worker in longest],
        times,
        [span(shop, time) for time in times],
        [theme.TROUBLE if limit and time > limit else theme.PROCESSING for time in times],
    )
    if limit:
        figure.update_traces(textposition="auto", insidetextanchor="start")
        axes.mark(figure, limit, f"Limit {span(shop, limit)}", theme.TROUBLE)
        figure.update_xaxes(range=[0, max(limit, *times) * 1.35])
    return figure


def parts_chart(shop: Shop, why: Why) -> go.Figure:
    """Where the time along a critical chain goes, the largest part first."""
    parts = sorted(((time, part) for part, time in why.parts.items() if time), reverse=True)
    return row_chart(
        [part[:1].upper() + part[1:] for _, part in parts],
        [time for time, _ in parts],
        [span(shop, time) for time, _ in parts],
        [_PART_COLOURS.get(part, theme.OTHER) for _, part in parts],
    )
