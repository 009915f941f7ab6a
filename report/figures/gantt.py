"""Gantt charts by machine, worker, AGV or order."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from statistics import median

import numpy as np
import plotly.graph_objects as go

from shoptwin.reporting import looks, theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.bars import Bar, Row, Source
from shoptwin.reporting.looks import Look
from shoptwin.reporting.wording import span, task_label, when
from shoptwin.shop.display import job_label, resource_label
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.schedule import Assignment
from shoptwin.twin.events import Event

Spotlight = Callable[[Source], bool]

# From the back to the front. Closed hours hide the rests and pauses that they cause.
_LAYERS = (
    *(looks.REST, looks.PAUSED, looks.PAST, looks.CLOSED, looks.EMPTY, looks.LOADED),
    *(
        looks.WAIT,
        looks.OUTSIDE,
        looks.UNATTENDED,
        looks.SETUP,
        looks.PROCESSING,
        looks.HELD,
        looks.PLANNED,
    ),
)
# How much of the chart's width a letter takes. Laying out text is what makes big charts slow.
_LETTER_SHARE = 1 / 130
_MOST_LABELS = 600
_MOST_BARS = 1500
_ROWS_A_SCREEN = 18
# A white outline parts neighbours, but would swallow a thin bar.
_OUTLINED_SHARE = 1 / 250


def gantt(
    shop: Shop,
    rows: Mapping[Row, str],
    bars: Iterable[Bar],
    period: Period,
    *,
    spotlight: Spotlight | None = None,
) -> go.Figure:
    """The bars that lie in the given rows and period. Those outside the spotlight are faded."""
    index = {row: i for i, row in enumerate(rows)}
    start, end = period
    layers: dict[tuple[Look, bool], list[Bar]] = defaultdict(list)
    for bar in bars:
        if bar.row in index and bar.start <= end and bar.end >= start:
            lit = not spotlight or bar.source is None or spotlight(bar.source)
            layers[bar.look, lit].append(bar)
    figure = go.Figure()
    draw = _as_shape if sum(map(len, layers.values())) > _MOST_BARS else _as_bars
    for look in _LAYERS:
        for lit in (False, True):
            if layers.get((look, lit)):
                trace, *unseen = draw(shop, look, layers[look, lit], index, end - start)
                trace.update(name=look.label, legendgroup=look.label, opacity=1 if lit else 0.2)
                trace.update(showlegend=lit or (look, True) not in layers)
                figure.add_traces([trace, *unseen])
    _add_due_dates(figure, shop, index)
    if shop.progress:
        (now,) = axes.moments(shop, [shop.progress.at])
        figure.add_vline(now, line={"color": theme.INK, "dash": "dash", "width": 1.5})
    margin = (end - start) * 0.008 or 1
    figure.update_layout(
        barmode="overlay",
        showlegend=True,
        legend={"traceorder": "reversed"},
        xaxis={**axes.time_axis(shop), "range": axes.moments(shop, [start, end + margin])},
        yaxis=axes.row_axis(list(rows.values())),
    )
    theme.styled(figure, height=axes.rows_height(len(rows)))
    if len(rows) > _ROWS_A_SCREEN:
        # Below so many rows, the times would be out of sight.
        unit = f" {shop.time_unit}" if shop.time_unit and not shop.start else ""
        figure.update_layout(
            xaxis={"side": "top", "title": "", "ticksuffix": unit},
            legend={"yref": "container", "y": 1, "yanchor": "top"},
            margin={"t": 72},
        )
    return figure


def _top(look: Look) -> float:
    return -0.48 if look is looks.PLANNED else -look.thickness / 2


def _as_shape(
    shop: Shop, look: Look, bars: list[Bar], index: dict[Row, int], shown: float
) -> list[go.Scatter]:
    """All bars as one outline, which a browser draws far faster, and unseen points to hover."""
    corners = [t for bar in bars for t in (bar.start, bar.end, bar.end, bar.start, bar.start)]
    rows = np.array([index[bar.row] for bar in bars], np.float32)
    heights = _top(look) + look.thickness * np.array([0, 0, 1, 1, np.nan], np.float32)
    wide = median(bar.end - bar.start for bar in bars) > shown * _OUTLINED_SHARE
    shape = go.Scatter(
        x=np.array(axes.moments(shop, corners)),
        y=(rows[:, None] + heights).ravel(),
        mode="lines",
        fill="toself",
        fillcolor=look.fill,
        line={"color": "white", "width": 0.6 * wide, "simplify": False},
        hoverinfo="skip",
    )
    points = go.Scatter(
        x=np.array(axes.moments(shop, [(bar.start + bar.end) / 2 for bar in bars])),
        y=rows,
        mode="lines",
        line={"color": look.fill, "width": 0},
        legendgroup=look.label,
        showlegend=False,
        hovertext=np.array([_hover(shop, bar) for bar in bars], object),
        hoverinfo="text",
    )
    return [shape, points]


def _as_bars(
    shop: Shop, look: Look, bars: list[Bar], index: dict[Row, int], shown: float
) -> list[go.Bar]:
    outlines = [int(bar.end - bar.start > shown * _OUTLINED_SHARE) for bar in bars]
    trace = go.Bar(
        orientation="h",
        base=axes.moments(shop, [bar.start for bar in bars]),
        x=axes.widths(shop, [bar.start for bar in bars], [bar.end for bar in bars]),
        y=[index[bar.row] for bar in bars],
        width=look.thickness,
        offset=_top(look),
        marker={"color": look.fill, "line": {"color": "white", "width": outlines}},
        hovertext=[_hover(shop, bar) for bar in bars],
        hoverinfo="text",
    )
    if look in (looks.PROCESSING, looks.UNATTENDED, looks.LOADED) and len(bars) <= _MOST_LABELS:
        trace.update(
            text=[_inscription(bar, shown) for bar in bars],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": look.ink, "size": 10},
            constraintext="none",
        )
    return [trace]


def _inscription(bar: Bar, shown: float) -> str:
    """What the row's label does not say already, if the bar has room for it."""
    name = getattr(bar.source, "machine" if isinstance(bar.row, tuple) else "job", None) or ""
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
            lines.append(f"{source.origin} to {source.destination}")
    return axes.label(*lines)


def _resources(source: Source) -> Iterable[str | None]:
    if isinstance(source, Assignment):
        return (source.machine, *dict.fromkeys(spell.worker for spell in source.spells))
    return (
        (source.machine, source.worker, source.agv) if isinstance(source, Event) else [source.agv]
    )


def _add_due_dates(figure: go.Figure, shop: Shop, index: dict[Row, int]) -> None:
    jobs = [(shop.job_by_id[row[0]], y) for row, y in index.items() if isinstance(row, tuple)]
    due = [(job.due, y, job.id) for job, y in jobs if job.due is not None]
    if due:
        figure.add_scatter(
            name="Due",
            x=axes.moments(shop, [time for time, _, _ in due]),
            y=[y for _, y, _ in due],
            mode="markers",
            marker={"symbol": "diamond", "color": theme.INK, "size": 8},
            hovertext=[axes.label(job_label(shop, j), f"Due {when(shop, t)}") for t, _, j in due],
            hoverinfo="text",
        )
