"""Bars with a row for each resource or cause. They are plain HTML, which shows at once."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from shoptwin.reporting import theme
from shoptwin.reporting.markup import joined
from shoptwin.reporting.wording import percent, span
from shoptwin.shop.display import plain, resource_label
from shoptwin.shop.model import Shop
from shoptwin.twin.holds import Part
from shoptwin.twin.use import Use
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
_AGV_COLOURS = {
    "loaded": theme.LOADED,
    "empty": theme.EMPTY,
    "handling": theme.OTHER,
    "charging": theme.CHARGING,
    "waiting": theme.TROUBLE,
}
_ROW = Markup('<span title="{0}">{0}</span><div>{1}{2}</div><span>{3}</span>')
_PIECE = Markup('<i style="left:{:.1%};width:{:.1%};background:{}"></i>')
_KEY = Markup('<span><i style="background:{}"></i>{}</span>')


class Row(NamedTuple):
    """`pieces` are the bar's values with their colours, from left to right."""

    label: str
    text: str
    pieces: Sequence[tuple[float, str]]


def bar_rows(rows: Sequence[Row], full: float = 0, limit: float | None = None) -> Markup:
    """A bar of the value `full` fills its row, unless one is longer. `limit` is drawn as a line."""
    most = max([full, limit or 0, *(sum(value for value, _ in row.pieces) for row in rows)]) or 1
    line = Markup('<b style="left:{:.1%}"></b>').format(limit / most) if limit else ""

    def bar(row: Row) -> Iterator[Markup]:
        left = 0.0
        for value, colour in row.pieces:
            yield _PIECE.format(left / most, value / most, colour)
            left += value

    return Markup('<div class="tw-bars" tabindex="0">{}</div>').format(
        joined(_ROW.format(plain(row.label), joined(bar(row)), line, row.text) for row in rows)
    )


def use_bars(shop: Shop, use: Mapping[str, float], beyond: Mapping[str, float]) -> Markup:
    """The busiest first, each with its work beyond the counted hours."""
    pieces = {name: [(share, theme.PROCESSING)] for name, share in use.items()}
    return _busiest_first(shop, use, beyond, pieces)


def agv_bars(shop: Shop, use: Use) -> Markup:
    """As `use_bars`, split into what the AGVs did, with a key."""
    pieces = {
        agv: [(share, _AGV_COLOURS[part]) for part, share in parts.items() if share]
        for agv, parts in use.agv_parts.items()
    }
    drawn = {colour for own in pieces.values() for _, colour in own}
    keys = (_KEY.format(c, part.capitalize()) for part, c in _AGV_COLOURS.items() if c in drawn)
    key = Markup('<p class="tw-key">{}</p>').format(joined(keys))
    return _busiest_first(shop, use.agvs, use.agvs_beyond, pieces) + key


def _busiest_first(
    shop: Shop,
    use: Mapping[str, float],
    beyond: Mapping[str, float],
    pieces: Mapping[str, Sequence[tuple[float, str]]],
) -> Markup:
    def text(name: str) -> str:
        return percent(use[name]) + (f" + {span(shop, beyond[name])}" if beyond[name] else "")

    names = sorted(use, key=use.__getitem__, reverse=True)
    return bar_rows([Row(resource_label(shop, n), text(n), pieces[n]) for n in names], 1)


def stretch_bars(shop: Shop, longest: Mapping[str, float], limit: float | None) -> Markup:
    """Each worker's longest stretch against the limit, the longest first."""
    rows = [
        Row(
            resource_label(shop, worker),
            span(shop, time),
            [(time, theme.TROUBLE if limit and time > limit else theme.PROCESSING)],
        )
        for worker, time in sorted(longest.items(), key=lambda pair: -pair[1])
    ]
    return bar_rows(rows, limit=limit)


def parts_bars(shop: Shop, why: Why) -> Markup:
    """Where the time along a critical chain goes, the largest part first."""
    parts = sorted(((time, part) for part, time in why.parts.items() if time), reverse=True)
    return bar_rows(
        [
            Row(
                p[:1].upper() + p[1:], span(shop, time), [(time, _PART_COLOURS.get(p, theme.OTHER))]
            )
            for time, p in parts
        ]
    )
