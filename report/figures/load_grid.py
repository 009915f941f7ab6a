"""The load of machines or workers as a shaded table, with a column for each day."""

import math
from collections.abc import Iterator, Sequence
from html import escape

from markupsafe import Markup

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.reporting.content.capacity import FULL, Capacity, Hours, ResourceLoad
from shoptwin.reporting.content.use_hints import BEYOND
from shoptwin.reporting.markup import joined
from shoptwin.reporting.wording import NOTHING, percent, span, when
from shoptwin.shop.display import plain
from shoptwin.shop.model import Shop

_COLUMNS_A_PAGE = 10
# The classes of blocks.css, by the load from which each holds.
_SHADES = ((FULL, "tw-load4"), (0.75, "tw-load3"), (0.5, "tw-load2"), (1e-9, "tw-load1"))


def planned_hint(loads: Sequence[ResourceLoad]) -> str:
    return (
        f"Set-ups and processing as a share of the open hours.{_beyond_hint(loads)} "
        f"Dark is {FULL:.0%} or more; grey is closed."
    )


def due_hint(loads: Sequence[ResourceLoad]) -> str:
    return (
        "The work for orders due by then, as a share of all the open hours until then."
        f"{_beyond_hint(loads)} Red is more than there is."
    )


def _beyond_hint(loads: Sequence[ResourceLoad]) -> str:
    if not any(load.beyond for load in loads):
        return ""
    return " What a machine runs on alone, with none of its workers in, comes on top."


def load_grid(capacity: Capacity, loads: Sequence[ResourceLoad], *, due: bool = False) -> Markup:
    """As planned in each period, or with `due` as the due dates ask."""
    return _grid(capacity, loads, _columns(capacity, loads, due), due)


def printed_grids(capacity: Capacity, loads: Sequence[ResourceLoad]) -> Iterator[Markup]:
    """As planned, in tables that fit the paper."""
    columns = _columns(capacity, loads, due=False)
    # The column of the work out of hours is as wide as two days.
    most = _COLUMNS_A_PAGE - (2 if any(load.beyond for load in loads) else 0)
    for first in range(0, len(columns), most):
        yield _grid(capacity, loads, columns[first : first + most], due=False)


def _columns(capacity: Capacity, loads: Sequence[ResourceLoad], due: bool) -> list[int]:
    """Without the days on which none of these is open, unless hours go missing then."""
    return [
        i
        for i in range(len(capacity.periods))
        if any(load.planned[i].open or (due and load.due[i].short) for load in loads)
    ]


def _grid(
    capacity: Capacity, loads: Sequence[ResourceLoad], columns: list[int], due: bool
) -> Markup:
    shop, short = capacity.shop, any(load.short for load in loads)
    titles = [loads[0].role.capitalize(), *["Short"] * short, "Work", "Open", "Load"]
    beyond = any(load.beyond for load in loads)
    titles += [BEYOND] * beyond
    titles += (_in_two_lines(capacity.periods[i].name) for i in columns)
    rows = []
    for load in loads:
        name, total = escape(plain(load.label)), load.total
        cells = [
            f'<th title="{name}">{name}</th>',
            *[_shortage(shop, load)] * short,
            *(f"<td>{_rough(shop, time)}</td>" for time in total),
            f"<td><strong>{escape(percent(total.share))}</strong></td>",
            *[f"<td>{_rough(shop, load.beyond) if load.beyond else NOTHING}</td>"] * beyond,
            *(_cell(shop, (load.due if due else load.planned)[i]) for i in columns),
        ]
        rows.append(f"<tr>{''.join(cells)}</tr>")
    return Markup(
        '<div class="tw-table tw-load" tabindex="0"><table><thead><tr>{}</tr></thead>'
        "<tbody>{}</tbody></table></div>"
    ).format(joined(map(Markup("<th>{}</th>").format, titles)), Markup("".join(rows)))


def _in_two_lines(name: str) -> Markup:
    words = name.split(" ")
    cut = 2 if len(words) > 3 else 1
    return Markup("{}<br>{}").format(" ".join(words[:cut]), " ".join(words[cut:]))


def _rough(shop: Shop, time: float) -> str:
    """Whole hours from ten on, which keeps the columns narrow."""
    hours = time * SECONDS_PER_UNIT.get(shop.time_unit or "", 0) / 3600
    return f"{hours:,.0f} h" if hours >= 10 else span(shop, time)


def _shortage(shop: Shop, load: ResourceLoad) -> str:
    if not load.tightest or not load.short:
        return f"<td>{NOTHING}</td>"
    by = when(shop, load.tightest[0])
    return f'<td><strong class="tw-bad">{span(shop, load.short)}</strong> by {by}</td>'


def _cell(shop: Shop, hours: Hours) -> str:
    if not hours.open and not hours.work:
        return '<td class="tw-closed"></td>'
    tip = f"{span(shop, hours.work)} of {span(shop, hours.open)}"
    if hours.short:
        # Rounded up, so that what is short never reads 100%.
        over = f"{math.ceil(100 * hours.share):,}%" if hours.share else "No time"
        return f'<td class="tw-over" title="{tip}">{over}</td>'
    share = round(hours.share or 0, 2)
    shade = next((name for least, name in _SHADES if share >= least), "tw-load0")
    return f'<td class="{shade}" title="{tip}">{escape(percent(hours.share))}</td>'
