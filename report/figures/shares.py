"""Bars with a row for each resource or cause. They are plain HTML, which shows at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from shoptwin.reporting import theme
from shoptwin.reporting.markup import joined
from shoptwin.reporting.wording import percent, span
from shoptwin.shop.display import plain, resource_label
from shoptwin.shop.model import Shop
from shoptwin.twin.holds import Part
from shoptwin.twin.why import Why

_PART_COLOURS = {
    Part.PROCESSING: theme.PROCESSING,
    Part.SETUP: theme.SETUP,
    Part.TRAVEL: theme.LOADED,
    Part.WAIT: theme.WAIT,
    Part.OUTSIDE: theme.OUTSIDE,
    Part.CHARGE: theme.CHARGING,
    Part.REST: theme.REST,
    Part.SHIFT: theme.CLOSED,
    Part.BUFFER: theme.TROUBLE,
    Part.TRAFFIC: theme.TROUBLE,
}
_ROW = Markup(
    '<span title="{0}">{0}</span><div><i style="width:{1:.1%};background:{2}"></i>{3}</div>'
    "<span>{4}</span>"
)


class Row(NamedTuple):
    label: str
    value: float
    text: str
    colour: str


def bar_rows(rows: Sequence[Row], full: float = 0, limit: float | None = None) -> Markup:
    """A bar of the value `full` fills its row, unless one is longer. `limit` is drawn as a line."""
    most = max([full, limit or 0, *(row.value for row in rows)]) or 1
    line = Markup('<b style="left:{:.1%}"></b>').format(limit / most) if limit else ""
    return Markup('<div class="tw-bars" tabindex="0">{}</div>').format(
        joined(_ROW.format(plain(r.label), r.value / most, r.colour, line, r.text) for r in rows)
    )


def use_bars(shop: Shop, use: Mapping[str, float], colour: str = theme.PROCESSING) -> Markup:
    """The busiest first."""
    names = sorted(use, key=use.__getitem__, reverse=True)
    return bar_rows(
        [Row(resource_label(shop, n), use[n], percent(use[n]), colour) for n in names], 1
    )


def stretch_bars(shop: Shop, longest: Mapping[str, float], limit: float | None) -> Markup:
    """Each worker's longest stretch against the limit, the longest first."""
    rows = [
        Row(
            resource_label(shop, worker),
            time,
            span(shop, time),
            theme.TROUBLE if limit and time > limit else theme.PROCESSING,
        )
        for worker, time in sorted(longest.items(), key=lambda pair: -pair[1])
    ]
    return bar_rows(rows, limit=limit)


def parts_bars(shop: Shop, why: Why) -> Markup:
    """Where the time along a critical chain goes, the largest part first."""
    parts = sorted(((time, part) for part, time in why.parts.items() if time), reverse=True)
    return bar_rows(
        [
            Row(p[:1].upper() + p[1:], time, span(shop, time), _PART_COLOURS.get(p, theme.OTHER))
            for time, p in parts
        ]
    )
