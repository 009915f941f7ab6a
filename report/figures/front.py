"""The trade-off between finishing early and resting often."""

from collections.abc import Sequence

import plotly.graph_objects as go

from shoptwin.optimizer.front import point
from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.time_scale import TimeScale, finish_scale
from shoptwin.reporting.view import pick_name
from shoptwin.reporting.wording import span, when, with_unit
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan


def front_chart(
    shop: Shop, objective: str, points: Sequence[tuple[float, float]], *, height: int = 320
) -> go.Figure:
    """Points of (first objective, continuous work), as a search reports them."""
    firsts = [first for first, _ in points]
    by_lateness = objective == "tardiness"
    scale = TimeScale(shop) if by_lateness else finish_scale(shop, firsts)
    figure = go.Figure(
        go.Scatter(
            x=firsts if by_lateness else scale.at(firsts),
            y=[work for _, work in points],
            mode="lines+markers",
            line={"color": theme.CLOSED, "width": 2},
            marker={"color": theme.OTHER, "size": 12, "line": {"color": "white", "width": 1}},
            cliponaxis=False,
            hoverinfo="skip",
        )
    )
    lateness = {"title": with_unit(shop, "Total lateness")}
    figure.update_layout(
        showlegend=False,
        xaxis=lateness if by_lateness else scale.axis("Finish", labels=6),
        shapes=scale.bands(),
        yaxis={"title": with_unit(shop, "Longest work without a rest"), "rangemode": "tozero"},
    )
    if len(set(firsts)) == 1:
        around = [max(0, firsts[0] * 0.9 - 1), firsts[0] * 1.1 + 1]
        figure.update_xaxes(range=around if by_lateness else scale.at(around))
    return theme.styled(figure, height=height)


def trade_off(plan: Plan, pick: int, *, limit: float | None = None) -> go.Figure:
    """The first trace's point numbers are the plan's picks. The others only mark points."""
    shop, objective = plan.shop, _shown_objective(plan)
    points = [point(schedule, objective) for schedule in plan.schedules]
    hover = [_hover(plan, i) for i in range(len(points))]
    figure = front_chart(shop, objective, points, height=340)
    figure.update_traces(hovertext=hover, hoverinfo="text", showlegend=False)
    for i, name, marker in (
        (plan.run.recommended_index, "Recommended", {"symbol": "star", "size": 15}),
        (pick, "Chosen", {"symbol": "circle-open", "size": 23, "line": {"width": 2.5}}),
    ):
        figure.add_scatter(
            name=name,
            x=[figure.data[0].x[i]],
            y=[points[i][1]],
            mode="markers",
            marker={"color": theme.CHOSEN, **marker},
            cliponaxis=False,
            hoverinfo="skip",
        )
    figure.update_traces(unselected={"marker": {"opacity": 1}})
    if limit is not None:
        figure.add_hline(limit, line={"color": theme.TROUBLE, "dash": "dash", "width": 1.5})
        figure.add_annotation(
            x=1, xref="paper", y=limit, yanchor="bottom", text="Work limit", showarrow=False
        )
    highest = max(limit or 0, *(work for _, work in points))
    figure.update_yaxes(range=[0, highest * 1.15 or 1])
    return figure.update_layout(showlegend=True, legend={"itemclick": False}, dragmode="zoom")


def _shown_objective(plan: Plan) -> str:
    """Schedules that are equally punctual would all stand on one line."""
    first, *others = (point(schedule, plan.run.objective)[0] for schedule in plan.schedules)
    return "makespan" if first in others else plan.run.objective


def _hover(plan: Plan, pick: int) -> str:
    shop, schedule = plan.shop, plan.schedules[pick]
    return axes.label(
        pick_name(plan, pick),
        f"Finish: {when(shop, schedule.makespan)}",
        f"Longest work without a rest: {span(shop, schedule.continuous_work)}",
        "" if schedule.tardiness is None else f"Total lateness: {span(shop, schedule.tardiness)}",
    )
