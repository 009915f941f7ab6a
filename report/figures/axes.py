"""A time axis that shows dates where the shop has a start date, and plain numbers otherwise."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from shoptwin.base.clock import clock_changes
from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.reporting import theme
from shoptwin.reporting.wording import with_unit
from shoptwin.shop.display import plain
from shoptwin.shop.limits import MAX_YEARS_OF_SHIFTS
from shoptwin.shop.model import Shop

_DAY_MS = 86_400_000
_LONGEST_LABEL = 30


def unit_milliseconds(shop: Shop) -> int:
    return 1000 * SECONDS_PER_UNIT[shop.time_unit or "min"]


def clock_ahead(shop: Shop) -> list[tuple[float, int]]:
    """From which millisecond since the start the clock on the wall is how many ahead."""
    if shop.start is None or shop.time_zone is None:
        return [(0, 0)]
    changes = clock_changes(shop.start, shop.time_zone, MAX_YEARS_OF_SHIFTS)
    return [(1000 * since, 1000 * ahead) for since, ahead in changes]


def _on_the_wall(shop: Shop, times: Sequence[float]) -> NDArray[np.float64]:
    passed = np.array(times, np.float64) * unit_milliseconds(shop)
    since, ahead = np.array(clock_ahead(shop)).T
    return passed + ahead[np.maximum(0, np.searchsorted(since, passed, "right") - 1)]


def widths(shop: Shop, starts: Sequence[float], ends: Sequence[float]) -> list[float]:
    """Lengths of time as the axis measures them. It shows a repeated hour once."""
    if shop.start is None:
        return [end - start for start, end in zip(starts, ends, strict=True)]
    return np.maximum(0, _on_the_wall(shop, ends) - _on_the_wall(shop, starts)).tolist()


def moments(shop: Shop, times: Sequence[float]) -> list[Any]:
    if shop.start is None:
        return list(times)
    # As text, because plotly would shift numbers by the browser's time zone.
    offsets = np.rint(_on_the_wall(shop, times)).astype("timedelta64[ms]")
    return np.datetime_as_string(np.datetime64(shop.start, "ms") + offsets).tolist()


def time_axis(shop: Shop, title: str = "Time") -> dict[str, Any]:
    if shop.start is None:
        return {"title": with_unit(shop, title), "type": "linear", "exponentformat": "none"}
    return {
        "type": "date",
        "title": "" if title == "Time" else title,
        "tickformatstops": [
            {"dtickrange": [None, 59_999], "value": "%H:%M:%S\n%a %-d %b"},
            {"dtickrange": [60_000, _DAY_MS - 1], "value": "%H:%M\n%a %-d %b"},
            {"dtickrange": [_DAY_MS, None], "value": "%a %-d %b"},
        ],
    }


def row_axis(labels: Sequence[str]) -> dict[str, Any]:
    """Rows 0, 1, 2… from the top. Names as categories would turn an id like 10 into a number."""
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": [label(text if len(text) <= _LONGEST_LABEL else _cut(text)) for text in labels],
        "range": [len(labels) - 0.5, -0.5],
        "showgrid": False,
        "fixedrange": True,
        "ticklabelstandoff": 6,
    }


def labels_width(labels: Iterable[str]) -> int:
    """In pixels, and rather too much than too little."""
    return round(24 + 6.6 * min(_LONGEST_LABEL, max(map(len, labels), default=0) + 1))


def rows_height(rows: int) -> int:
    return 100 + rows * (36 if rows <= 8 else 27 if rows <= 16 else 20)


def label(*lines: str) -> str:
    """Users' text as a chart's label or hover text."""
    return "<br>".join(theme.chart_text(plain(line)) for line in lines if line)


def mark(figure: go.Figure, x: Any, text: str, colour: str = theme.INK) -> None:
    """A labelled upright line."""
    line = {"color": colour, "dash": "dash", "width": 1.5}
    figure.add_shape(type="line", x0=x, x1=x, y0=0, y1=1, yref="paper", line=line)
    figure.add_annotation(
        x=x, y=1, yref="paper", yanchor="bottom", text=text, showarrow=False, font_color=colour
    )


def _cut(text: str) -> str:
    return text[: _LONGEST_LABEL - 1] + "…"
