"""How full each AGV's battery is over time."""

import plotly.graph_objects as go

from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.time_scale import folded
from shoptwin.reporting.view import View
from shoptwin.reporting.wording import percent, when

# So that colour is never the only sign.
_DASHES = ("solid", "dash", "dot")


def charge_chart(view: View) -> go.Figure:
    shop, (start, end) = view.shop, view.period
    scale, figure = folded(shop, view.period, view.busy), go.Figure()
    for number, (agv, levels) in enumerate(view.real_run.charge.items()):
        points = [(start, levels[0][1]), *levels, (max(end, levels[-1][0]), levels[-1][1])]
        figure.add_scatter(
            name=agv,
            x=scale.at([time for time, _ in points]),
            y=[share for _, share in points],
            mode="lines",
            line={"width": 1.8, "dash": _DASHES[number % len(_DASHES)]},
            hovertext=[axes.label(f"{agv}: {percent(s)}", when(shop, t)) for t, s in points],
            hoverinfo="text",
        )
    figure.update_layout(
        showlegend=True,
        xaxis=scale.axis(),
        yaxis={"title": "Charge", "tickformat": ".0%", "range": [0, 1.03], "fixedrange": True},
        shapes=scale.bands(),
    )
    if shop.battery and (reserve := shop.battery.reserve):
        figure.add_scatter(
            name=f"Reserve, {percent(reserve)}",
            x=scale.at([start, end]),
            y=[reserve, reserve],
            mode="lines",
            line={"width": 1.2, "dash": "longdash", "color": theme.MUTED},
            hoverinfo="skip",
        )
    return theme.styled(figure, height=280)
