"""Heat maps of where the AGVs drive."""

from collections import Counter

import plotly.graph_objects as go
from markupsafe import Markup
from plotly.colors import sample_colorscale

from shoptwin.layouts.drawing import place_of, positions
from shoptwin.layouts.layout import Layout
from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.shares import Row, bar_rows
from shoptwin.reporting.wording import span
from shoptwin.shop.display import count, resource_label
from shoptwin.twin.events import Kind
from shoptwin.twin.run import Run

_SCALE = [[0, "#E3F4EE"], [0.5, theme.LOADED], [1, "#003D2C"]]
_SHADES = 8
_MOST_IN_A_GRID = 20
_MOST_WAYS = 15


def traffic_map(run: Run, layout: Layout) -> go.Figure:
    """On tracks, the lanes shaded by use. A matrix has no lanes, so it gets a from-to grid."""
    drives = _drives(run)
    return _lane_map(run, layout, drives) if layout.tracks else _grid(run, layout, drives)


def fits_a_map(layout: Layout) -> bool:
    """A grid of many stations is a haze of single drives; `busiest_ways` says more."""
    return bool(layout.tracks) or len(layout.stations) <= _MOST_IN_A_GRID


def busiest_ways(run: Run) -> Markup:
    return bar_rows(
        [
            Row(f"{origin} to {destination}", count(drives, "drive"), [(drives, theme.LOADED)])
            for (origin, destination), drives in _drives(run).most_common(_MOST_WAYS)
        ]
    )


def _drives(run: Run) -> Counter[tuple[str, str]]:
    return Counter(
        (event.origin, event.destination)
        for event in run.events
        if event.kind is Kind.LANE and event.origin and event.destination
    )


def _grid(run: Run, layout: Layout, drives: Counter[tuple[str, str]]) -> go.Figure:
    stations = layout.stations
    heat = go.Heatmap(
        z=[[drives.get((origin, to)) for to in stations] for origin in stations],
        colorscale=_SCALE,
        zmin=0,
        xgap=1,
        ygap=1,
        texttemplate="%{z}" if fits_a_map(layout) else None,
        hovertext=[
            [axes.label(f"{a} to {b}: {count(drives[a, b], 'drive')}") if (a, b) in drives else ""
             for b in stations]
            for a in stations
        ],
        hoverinfo="text",
        hoverongaps=False,
        colorbar={"title": "Drives", "thickness": 12},
    )  # fmt: skip
    columns = {**axes.row_axis(stations), "range": [-0.5, len(stations) - 0.5], "title": "To"}
    rows = {**axes.row_axis([resource_label(run.shop, s) for s in stations]), "title": "From"}
    figure = go.Figure(heat).update_layout(xaxis=columns, yaxis=rows)
    return theme.styled(figure, height=axes.rows_height(len(stations)))


def _lane_map(run: Run, layout: Layout, drives: Counter[tuple[str, str]]) -> go.Figure:
    assert layout.tracks
    at = positions(layout)
    passes = {
        (a, b): drives[a, b] + drives[b, a]
        for a, b in ((lane.origin, lane.destination) for lane in layout.tracks.lanes)
    }
    most = max([1, *passes.values()])
    figure = go.Figure()
    # One trace a shade, not one a lane, so that large networks stay quick.
    for shade in range(_SHADES + 1):
        lanes = [lane for lane, n in passes.items() if -(-n * _SHADES // most) == shade]
        colour = sample_colorscale(_SCALE, shade / _SHADES)[0] if shade else theme.CLOSED
        x, y = ([v for a, b in lanes for v in (at[a][i], at[b][i], None)] for i in (0, 1))
        line = {"color": colour, "width": 2 + 1.2 * shade}
        figure.add_scatter(x=x, y=y, mode="lines", line=line, hoverinfo="skip", showlegend=False)
    figure.add_scatter(
        x=[(at[a][0] + at[b][0]) / 2 for a, b in passes],
        y=[(at[a][1] + at[b][1]) / 2 for a, b in passes],
        mode="markers",
        marker={"color": list(passes.values()), "colorscale": _SCALE, "cmin": 0, "cmax": most},
        marker_colorbar={"title": "Passes", "thickness": 12},
        marker_size=1,
        hovertext=[axes.label(f"{a} to {b}", f"Passes: {n}") for (a, b), n in passes.items()],
        hoverinfo="text",
        showlegend=False,
    )
    _add_waits(figure, run, at)
    stops = [at[place_of(layout, station)] for station in layout.stations]
    figure.add_scatter(
        x=[x for x, _ in stops],
        y=[y for _, y in stops],
        mode="markers+text",
        marker={"color": theme.INK, "size": 8, "symbol": "square"},
        text=[axes.label(station) for station in layout.stations],
        textposition="top right",
        hoverinfo="skip",
        showlegend=False,
    )
    figure.update_layout(xaxis_visible=False, yaxis_visible=False)
    return theme.styled(figure, height=440)


def _add_waits(figure: go.Figure, run: Run, at: dict[str, tuple[float, float]]) -> None:
    waits: dict[str, float] = {}
    for event in run.events:
        if event.kind is Kind.GIVE_WAY and event.origin and event.end > event.start:
            waits[event.origin] = waits.get(event.origin, 0) + event.end - event.start
    longest = max(waits.values(), default=1)
    figure.add_scatter(
        name="AGVs wait here for each other",
        x=[at[node][0] for node in waits],
        y=[at[node][1] for node in waits],
        mode="markers",
        marker={"color": theme.TROUBLE, "size": [10 + 22 * w / longest for w in waits.values()]},
        hovertext=[axes.label(f"Waited {span(run.shop, time)} in all") for time in waits.values()],
        hoverinfo="text",
        showlegend=True,
    )
