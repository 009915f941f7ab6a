"""Gantt charts by machine, worker, AGV or order."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
import plotly.graph_objects as go

from shoptwin.reporting import looks, theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.bars import Bar, Row, Source
from shoptwin.reporting.figures.time_scale import TimeScale
from shoptwin.reporting.looks import Look
from shoptwin.reporting.wording import span, task_label, when
from shoptwin.shop.display import job_label, resource_label
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.schedule import Assignment
from shoptwin.twin.events import Event

# From the back to the front. Closed hours hide the rests and pauses that they cause.
_LAYERS = (
    *(looks.REST, looks.PAUSED, looks.PAST, looks.CLOSED, looks.OUT_OF_SERVICE),
    *(looks.AT_CHARGER, looks.CHARGING, looks.EMPTY, looks.LOADED),
    *(
        looks.WAIT,
        looks.OUTSIDE,
        looks.UNATTENDED,
        looks.SETUP,
        looks.PROCESSING,
        looks.STRETCH,
        looks.OVERLONG,
        looks.HELD,
    ),
)
_INSCRIBED = (looks.PROCESSING, looks.UNATTENDED, looks.LOADED, looks.STRETCH, looks.OVERLONG)
# How much of the chart's width a letter takes. Laying out text is what makes big charts slow.
_LETTER_SHARE = 1 / 130
_MOST_LABELS = 600
_MOST_BARS = 700
_ROWS_A_SCREEN = 18
# A white outline parts neighbours, but would swallow a thin bar.
_OUTLINED_SHARE = 1 / 250
# What parts neighbours in a chart of many bars: about a pixel.
_GAP_SHARE = 1 / 1000


def gantt(
    shop: Shop,
    rows: Mapping[Row, str],
    bars: Iterable[Bar],
    period: Period,
    *,
    scale: TimeScale | None = None,
) -> go.Figure:
    """The bars that lie in the given rows and period."""
    index = {row: i for i, row in enumerate(rows)}
    (start, end), scale = period, scale or TimeScale(shop)
    layers: dict[Look, list[Bar]] = defaultdict(list)
    for bar in bars:
        if bar.row in index and bar.start <= end and bar.end >= start:
            layers[bar.look].append(bar)
    figure = go.Figure()
    shown = end - start - sum(b - a - scale.fold_width for a, b in scale.folds)
    draw = _as_shape if sum(map(len, layers.values())) > _MOST_BARS else _as_bars
    for look in _LAYERS:
        if look in layers:
            trace, *unseen = draw(scale, look, layers[look], index, shown)
            trace.update(name=look.label, legendgroup=look.label, showlegend=True)
            figure.add_traces([trace, *unseen])
    _add_due_dates(figure, scale, index)
    if shop.progress:
        (now,) = scale.at([shop.progress.at])
        figure.add_vline(now, line={"color": theme.INK, "dash": "dash", "width": 1.5})
    margin = shown * 0.008 or 1
    figure.update_layout(
        barmode="overlay",
        showlegend=True,
        legend={"traceorder": "reversed"},
        xaxis={
            **scale.axis(on_top=len(rows) > _ROWS_A_SCREEN),
            "range": scale.at([start, end + margin]),
        },
        shapes=[*figure.layout.shapes, *scale.bands()],
        yaxis=axes.row_axis(list(rows.values())),
    )
    theme.styled(figure, height=axes.rows_height(len(rows)))
    # Plotly draws all a second time if it has to widen a margin.
    figure.update_layout(margin={"l": axes.labels_width(rows.values()), "r": 40, "t": 36, "b": 56})
    if len(rows) > _ROWS_A_SCREEN:
        # Below so many rows, the times would be out of sight.
        unit = f" {shop.time_unit}" if shop.time_unit and not shop.start else ""
        figure.update_layout(
            xaxis={"side": "top", "title": "", "ticksuffix": unit},
            legend={"yref": "container", "y": 1, "yanchor": "top"},
            margin={"t": 80, "b": 8},
        )
    return figure


def _top(look: Look) -> float:
    return -look.thickness / 2


def _as_shape(
    scale: TimeScale, look: Look, bars: list[Bar], index: dict[Row, int], shown: float
) -> list[go.Scatter]:
    """All bars as one unbroken outline, which a browser draws far faster, and points to hover.

    Between bars the outline encloses nothing: it runs along a row's edge, back, and down the side.
    """
    rows: dict[int, list[Bar]] = defaultdict(list)
    for bar in sorted(bars, key=lambda bar: (index[bar.row], bar.start)):
        rows[index[bar.row]].append(bar)
    side, times, heights = min(bar.start for bar in bars), list[float](), list[float]()
    gap = 0 if look is looks.CLOSED else shown * _GAP_SHARE
    for row, own in rows.items():
        top = row + _top(look)
        bottom = top + look.thickness
        times.append(side)
        for bar in own:
            end = bar.end - min(gap, (bar.end - bar.start) / 5)
            times += (bar.start, bar.start, end, end)
        times.append(side)
        heights += (top, *(top, bottom, bottom, top) * len(own), top)
    shape = go.Scatter(
        x=np.array(scale.at(times)),
        y=np.array(heights, np.float32),
        mode="none",
        fill="toself",
        fillcolor=look.fill,
        line={"simplify": False},
        hoverinfo="skip",
    )
    if look is looks.CLOSED:
        return [shape]
    points = go.Scatter(
        x=np.array(scale.at([(bar.start + bar.end) / 2 for own in rows.values() for bar in own])),
        y=np.array([row for row, own in rows.items() for _ in own], np.float32),
        mode="lines",
        line={"color": look.fill, "width": 0},
        legendgroup=look.label,
        showlegend=False,
        hovertext=np.array([_hover(scale.shop, b) for own in rows.values() for b in own], object),
        hoverinfo="text",
    )
    return [shape, points]


def _as_bars(
    scale: TimeScale, look: Look, bars: list[Bar], index: dict[Row, int], shown: float
) -> list[go.Bar]:
    outlines = [int(bar.end - bar.start > shown * _OUTLINED_SHARE) for bar in bars]
    trace = go.Bar(
        orientation="h",
        base=scale.at([bar.start for bar in bars]),
        x=scale.widths([bar.start for bar in bars], [bar.end for bar in bars]),
        y=[index[bar.row] for bar in bars],
        width=look.thickness,
        offset=_top(look),
        marker={"color": look.fill, "line": {"color": "white", "width": outlines}},
        hovertext=[_hover(scale.shop, bar) for bar in bars],
        hoverinfo="text",
    )
    if look in _INSCRIBED and len(bars) <= _MOST_LABELS:
        trace.update(
            text=[_inscription(scale.shop, bar, shown) for bar in bars],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": look.ink, "size": 10},
            constraintext="none",
        )
    return [trace]


def _inscription(shop: Shop, bar: Bar, shown: float) -> str:
    """What the row's label does not say already, if the bar has room for it."""
    name = getattr(bar.source, "machine" if isinstance(bar.row, tuple) else "job", None) or ""
    if bar.source is None:
        name = span(shop, bar.end - bar.start)
    return axes.label(name) if bar.end - bar.start > shown * _LETTER_SHARE * len(name) else ""


def _hover(shop: Shop, bar: Bar) -> str:
    source = bar.source
    what = bar.look.label
    if isinstance(source, Event) and bar.look not in (looks.UNATTENDED, looks.OUTSIDE, looks.WAIT):
        what = source.kind.capitalize()
    lines = [f"{what}, {span(shop, bar.end - bar.start)}"]
    lines.append(f"{when(shop, bar.start)} to {when(shop, bar.end)}")
    if source and source.job and source.op:
        lines.append(task_label(shop, source.job, source.op, source.lot))
        lines.append(", ".join(resource_label(shop, name) for name in _resources(source) if name))
        operations = shop.job_by_id[source.job].operations if source.job in shop.job_by_id else ()
        if getattr(source, "machine", None) and bar.look is not looks.WAIT:
            lines += (f"Tool {o.tool}" for o in operations[source.op - 1 : source.op] if o.tool)
        if not isinstance(source, Assignment) and source.destination:
            lines.append(_way(source.origin, source.destination))
    elif isinstance(source, Event) and source.destination:
        lines.append(_way(source.origin, source.destination))
    return axes.label(*lines)


def _way(origin: str | None, destination: str) -> str:
    return f"At {destination}" if origin == destination else f"{origin} to {destination}"


def _resources(source: Source) -> Iterable[str | None]:
    if isinstance(source, Assignment):
        return (source.machine, *dict.fromkeys(spell.worker for spell in source.spells))
    return (
        (source.machine, source.worker, source.agv) if isinstance(source, Event) else [source.agv]
    )


def _add_due_dates(figure: go.Figure, scale: TimeScale, index: dict[Row, int]) -> None:
    shop = scale.shop
    jobs = [(shop.job_by_id[row[0]], y) for row, y in index.items() if isinstance(row, tuple)]
    due = [(job.due, y, job.id) for job, y in jobs if job.due is not None]
    if due:
        figure.add_scatter(
            name="Due",
            x=scale.at([time for time, _, _ in due]),
            y=[y for _, y, _ in due],
            mode="markers",
            marker={"symbol": "diamond", "color": theme.INK, "size": 8},
            hovertext=[axes.label(job_label(shop, j), f"Due {when(shop, t)}") for t, _, j in due],
            hoverinfo="text",
        )
