"""A stream's figures over time."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import plotly.graph_objects as go

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.reporting import theme
from shoptwin.reporting.content.simulation import arrivals
from shoptwin.reporting.figures import axes
from shoptwin.shop.model import Shop
from shoptwin.studies.simulation.result import Curves, Simulation

Curve = Sequence[float | None]
# So many machines are drawn for their queue, and so many for their use.
_MOST_MACHINES = 3
# A moving mean takes in so many points on either side.
_REACH = 4
_HOURS_FROM = 3


class Chart(NamedTuple):
    title: str
    figure: go.Figure


def curves_hint(simulation: Simulation) -> str:
    curves, runs = simulation.curves, simulation.settings.runs
    assert curves is not None
    days = (curves.days[-1] + (simulation.settings.warm_up or 0)) / len(curves.days)
    hint = f"Each dot is the mean of {days:,.3g} working day{'s' * (days != 1)}"
    hint += f", over {runs:,} runs" * (runs > 1)
    hint += f". Lines are moving means of up to {2 * _REACH + 1} dots. Orders count as they finish."
    if simulation.settings.warm_up:
        hint += " The figures leave out the shaded warm-up."
    return f"{hint} Of the machines, the busiest and those with the longest queues are drawn."


def curve_charts(simulation: Simulation) -> list[Chart]:
    """Those with something to show."""
    shop, curves = simulation.shop, simulation.curves
    if curves is None:
        return []

    def chart(lines: Mapping[str, Curve], unit: str) -> go.Figure:
        return _chart(curves, simulation.settings.warm_up or 0, lines, unit)

    def of(name: str) -> Curve:
        return curves.figures.get(name, ())

    orders = {"On the floor": of("wip")} | (
        {"Backlog": of("backlog")} if any(of("backlog")) else {}
    )
    throughput = chart({"Finished": of("throughput")}, "Orders")
    throughput.add_scatter(
        x=[-(simulation.settings.warm_up or 0), curves.days[-1]],
        y=[arrivals(simulation)] * 2,
        name="Mean arrivals",
        mode="lines",
        line={"color": theme.INK, "dash": "dash", "width": 1.5},
        hovertemplate="%{y:,.3~f}<extra></extra>",
    )
    # The same machines in both charts, so that each keeps its colour.
    machines = dict.fromkeys([*_highest(curves.use), *_highest(curves.queue)])
    queues = {name: curves.queue.get(name, ()) for name in machines}
    use: dict[str, Curve] = {name: curves.use.get(name, ()) for name in machines}
    if shop.layout:
        use["All AGVs"] = of("agv_use")
    charts = [
        Chart("Unfinished orders", chart(orders, "Orders")),
        Chart("Finished per working day", throughput),
        Chart("Lead time", chart(*_times(shop, of("lead_time")))),
        Chart("Orders on time", chart({"": of("on_time")}, "%")),
        Chart("Queues", chart(queues, "Lots")),
        Chart("Use", chart(use, "%")),
        Chart("Wait for a pick-up", chart(*_times(shop, of("wait_for_pickup")))),
    ]
    return [each for each in charts if each.figure.data]


def _highest(by_machine: Mapping[str, Curve]) -> list[str]:
    sums = {name: sum(filter(None, curve)) for name, curve in by_machine.items()}
    names = sorted(filter(sums.__getitem__, sums), key=sums.__getitem__, reverse=True)
    return names[:_MOST_MACHINES]


def _times(shop: Shop, curve: Curve) -> tuple[dict[str, Curve], str]:
    """In hours where they are long, as the tables have them."""
    if shop.time_unit is None:
        return {"": curve}, "Time units"
    seconds = SECONDS_PER_UNIT[shop.time_unit]
    is_long = max(filter(None, curve), default=0) * seconds >= _HOURS_FROM * 3600
    unit, factor = ("Hours", seconds / 3600) if is_long else ("Minutes", seconds / 60)
    return {"": [point and point * factor for point in curve]}, unit


def _chart(curves: Curves, warm_up: int, lines: Mapping[str, Curve], unit: str) -> go.Figure:
    figure, is_share = go.Figure(), unit == "%"
    for (name, curve), colour in zip(lines.items(), theme.SERIES, strict=False):
        if all(point is None for point in curve):
            continue
        shared = {"x": curves.days, "name": axes.label(name), "legendgroup": colour}
        value = "%{y:.0%}" if is_share else "%{y:,.2~f}"
        figure.add_scatter(
            y=list(curve),
            mode="markers",
            marker={"color": colour, "size": 4, "opacity": 0.35},
            showlegend=False,
            hovertemplate=f"Day %{{x:,.2~f}}: {value}" + "<extra></extra>" * (not name),
            **shared,
        )
        line = {"color": colour, "width": 2}
        figure.add_scatter(
            y=_moving_mean(curve), mode="lines", line=line, hoverinfo="skip", **shared
        )
    if warm_up:
        box = {"x0": -warm_up, "x1": 0, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
        figure.add_shape(type="rect", fillcolor=theme.CLOSED, opacity=0.6, line_width=0, **box)
        place = {"x": -warm_up, "xanchor": "left", "y": 1, "yref": "paper", "yanchor": "top"}
        figure.add_annotation(text="Warm-up", showarrow=False, font_color=theme.MUTED, **place)
    shares = {"tickformat": ".0%", "range": [-0.03, 1.15], "dtick": 0.25}
    figure.update_layout(
        xaxis={"title": "Working day", "range": [-warm_up, curves.days[-1]]},
        yaxis=shares if is_share else {"title": unit, "rangemode": "tozero"},
        showlegend=any(lines),
    )
    return theme.styled(figure, height=240)


def _moving_mean(curve: Curve) -> list[float | None]:
    """It narrows towards the ends, where a wide one would bend a rising curve."""
    means = []
    for i in range(len(curve)):
        reach = min(_REACH, max(1, i), max(1, len(curve) - 1 - i))
        near = [point for point in curve[max(0, i - reach) : i + reach + 1] if point is not None]
        means.append(fmean(near) if near else None)
    return means
