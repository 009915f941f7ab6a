"""Charts of the fleet study and the other what-ifs."""

import plotly.graph_objects as go

from shoptwin.reporting import theme
from shoptwin.reporting.content.study_columns import gain_or_loss
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.time_scale import finish_scale
from shoptwin.reporting.markup import NOTATION
from shoptwin.reporting.wording import when
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.studies.fleet import FleetStudy
from shoptwin.studies.whatif import WhatIfStudy


def fleet_chart(shop: Shop, study: FleetStudy) -> go.Figure:
    figure = go.Figure()
    series = {"makespan": ("Finish", theme.OTHER, "solid")}
    if any(fleet.traffic_delay for fleet in study.fleets):
        series["makespan_with_traffic"] = "With traffic", theme.TROUBLE, "dot"
    if study.confidence:
        series["sure_makespan"] = f"Done, {study.confidence:.0%} sure", theme.PROCESSING, "dash"
    finishes = [getattr(fleet, field) for fleet in study.fleets for field in series]
    scale = finish_scale(shop, list(filter(None, finishes)))
    for field, (name, colour, dash) in series.items():
        points = [(f.agvs, getattr(f, field)) for f in study.fleets if getattr(f, field)]
        figure.add_scatter(
            name=name,
            x=[agvs for agvs, _ in points],
            y=scale.at([time for _, time in points]),
            mode="lines+markers",
            line={"color": colour, "dash": dash},
            marker_size=9,
            hovertext=[f"{count(agvs, 'AGV')}: {when(shop, time)}" for agvs, time in points],
            hoverinfo="text",
        )
    for fleet in study.fleets:
        if fleet.agvs == study.recommended and fleet.end is not None:
            figure.add_scatter(
                name="Recommended",
                x=[fleet.agvs],
                y=scale.at([fleet.end]),
                mode="markers",
                marker={"symbol": "star", "size": 19, "color": theme.CHOSEN},
                hoverinfo="skip",
            )
    sizes = [fleet.agvs for fleet in study.fleets]
    figure.update_layout(
        xaxis={"title": "AGVs", "tickvals": sizes, "fixedrange": True},
        yaxis={**scale.axis("Finish", labels=4), "fixedrange": True},
        shapes=scale.bands("y"),
    )
    return theme.styled(figure, height=280)


def changes_chart(shop: Shop, study: WhatIfStudy) -> go.Figure:
    """How much better or worse each change is. Differences within the noise are grey."""
    found = [change for change in study.changes if change.difference is not None]
    values = [change.difference or 0 for change in found]
    names = [change.name for change in found]
    texts = [NOTATION.write(gain_or_loss(shop, study, value)) for value in values]
    bar = go.Bar(
        x=values,
        y=list(range(len(found))),
        orientation="h",
        width=0.6,
        marker_color=[
            theme.OTHER if change.within_noise else theme.TROUBLE if value > 0 else theme.CHOSEN
            for change, value in zip(found, values, strict=True)
        ],
        text=[axes.label(text) for text in texts],
        textposition="outside",
        constraintext="none",
        cliponaxis=False,
        hovertext=[axes.label(*lines) for lines in zip(names, texts, strict=True)],
        hoverinfo="text",
    )
    reach = 1.4 * max(map(abs, values), default=0) or 1
    figure = go.Figure(bar).update_layout(
        xaxis={"range": [-reach, reach], "fixedrange": True, "visible": False},
        yaxis=axes.row_axis(names),
    )
    figure.add_vline(0, line={"color": theme.MUTED, "width": 1})
    return theme.styled(figure, height=28 + 26 * len(found)).update_layout(margin={"t": 20})
