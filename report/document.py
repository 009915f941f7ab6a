"""One HTML file that holds its own styles, scripts and charts, and so works offline."""

import json
from collections.abc import Iterable

import plotly.graph_objects as go
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from shoptwin.reporting.markup import asset, joined, script_data
from shoptwin.reporting.theme import CHART_CONFIG

_PAGE = Markup(
    """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data: blob:;
 style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'">
<title>{title}</title><style>{style}</style></head>
<body><header>{logo}<h1>{title}</h1><p class="tw-hint">{subtitle}</p></header>
<main>{body}</main>
<script>{plotly}</script><script>const CHART_CONFIG = {config};{script}</script></body></html>
"""
)


def chart(figure: go.Figure) -> Markup:
    """A block that `page` draws."""
    return Markup(
        '<div class="tw-chart" style="height:{}px">'
        '<script type="application/json">{}</script></div>'
    ).format(figure.layout.height or 340, script_data(json.loads(figure.to_json())))


def page(title: str, blocks: Iterable[str], *, subtitle: str = "") -> str:
    return str(
        _PAGE.format(
            title=title,
            subtitle=subtitle,
            style=asset("blocks.css") + asset("document.css"),
            logo=asset("logo.svg"),
            body=joined(blocks),
            plotly=Markup(get_plotlyjs()),
            config=script_data(CHART_CONFIG),
            script=asset("document.js"),
        )
    )
