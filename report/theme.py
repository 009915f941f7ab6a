"""Colours and chart style. The main hues are Okabe and Ito's, safe for colour-blind readers."""

import html
from typing import Any

import plotly.graph_objects as go

INK = "#17212B"
MUTED = "#5B6875"
GRID = "#E4E8EC"
PANEL = "#F5F7F9"
FONT = '"Source Sans", "Segoe UI", Helvetica, Arial, sans-serif'

# One meaning a colour, on every page.
PROCESSING = "#0072B2"
UNATTENDED = "#56B4E9"
OUTSIDE = "#6B5B95"
WAIT = "#C9B458"
SETUP = "#E69F00"
LOADED = "#009E73"
EMPTY = "#A3DCCB"
CHARGING = "#F0E442"
REST = "#CC79A7"
TROUBLE = "#D55E00"
CLOSED = "#DDE2E7"
CHOSEN = INK
OTHER = "#94A1AE"

# For series that carry no meaning of their own, such as algorithms.
SERIES = (PROCESSING, SETUP, LOADED, REST, UNATTENDED, TROUBLE, INK, OTHER)

CHART_CONFIG: dict[str, Any] = {
    "displaylogo": False,
    "responsive": True,
    # A fixed list, so that no button of a later plotly can send a chart anywhere.
    "modeBarButtons": [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
}

_AXIS = {
    "gridcolor": GRID,
    "linecolor": GRID,
    "zeroline": False,
    "automargin": True,
    "title": {"font": {"color": MUTED, "size": 13}, "standoff": 10},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "color": INK, "size": 13},
        "colorway": SERIES,
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "align": "left"},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
    }
}


def chart_text(text: str) -> str:
    """Text that plotly shows as typed. Pass it as data, never inside a hover template."""
    return html.escape(text, quote=False)


def styled(figure: go.Figure, *, height: int = 340) -> go.Figure:
    # Assigned, as update_layout would merge it into plotly's own large template, which is slow.
    figure.layout.template = _TEMPLATE
    return figure.update_layout(
        height=height,
        margin={"l": 8, "r": 16, "t": 32, "b": 8},
        paper_bgcolor="white",
        plot_bgcolor="white",
    )
