"""Charts and tables of the fleet study and the other what-ifs."""

from collections.abc import Callable, Sequence

import plotly.graph_objects as go
from markupsafe import Markup

from shoptwin.planning.moves import moves
from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.figures.shares import row_chart
from shoptwin.reporting.markup import hint, strong, table
from shoptwin.reporting.wording import NOTHING, amount, done, percent, span, when
from shoptwin.shop.display import count, step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule
from shoptwin.studies.fleet import FleetStudy
from shoptwin.studies.outcome import Outcome
from shoptwin.studies.whatif import Variant, WhatIfStudy

_MOST_MOVES = 500
_MOVES = {"machine": "other machine", "worker": "other worker", "agv": "other vehicle"}
_COLUMNS: dict[str, tuple[str, Callable[[Shop, float], str]]] = {
    "makespan": ("Finish", when),
    "makespan_with_traffic": ("With traffic", when),
    "continuous_work": ("Longest stretch", span),
    "late_orders": ("Late orders", lambda _, number: str(number)),
    "agv_use": ("AGVs busy", lambda _, share: percent(share)),
    "empty_share": ("Empty driving", lambda _, share: percent(share)),
    "spread": ("Searches differ by", span),
}


def fleet_chart(shop: Shop, study: FleetStudy) -> go.Figure:
    figure = go.Figure()
    for field, name, colour, dash in (
        ("makespan", "Finish", theme.OTHER, "solid"),
        ("makespan_with_traffic", "With traffic", theme.TROUBLE, "dot"),
    ):
        points = [(f.agvs, getattr(f, field)) for f in study.fleets if getattr(f, field)]
        figure.add_scatter(
            name=name,
            x=[agvs for agvs, _ in points],
            y=axes.moments(shop, [time for _, time in points]),
            mode="lines+markers",
            line={"color": colour, "dash": dash},
            marker_size=9,
            hovertext=[f"{count(agvs, 'AGV')}: {when(shop, time)}" for agvs, time in points],
            hoverinfo="text",
        )
    for fleet in study.fleets:
        if fleet.agvs == study.recommended and fleet.makespan is not None:
            figure.add_scatter(
                name="Recommended",
                x=[fleet.agvs],
                y=axes.moments(shop, [fleet.makespan]),
                mode="markers",
                marker={"symbol": "star", "size": 19, "color": theme.CHOSEN},
                hoverinfo="skip",
            )
    sizes = [fleet.agvs for fleet in study.fleets]
    figure.update_layout(
        xaxis={"title": "AGVs", "tickvals": sizes, "fixedrange": True},
        yaxis={**axes.time_axis(shop, "Finish"), "fixedrange": True},
    )
    return theme.styled(figure, height=280)


def fleet_table(shop: Shop, study: FleetStudy) -> Markup:
    names = [
        strong(f"{fleet.agvs} (recommended)") if fleet.agvs == study.recommended else fleet.agvs
        for fleet in study.fleets
    ]
    problems = [fleet.problem for fleet in study.fleets]
    return _outcomes_table(shop, "AGVs", names, study.fleets, problems, list(_COLUMNS))


def fleet_advice(shop: Shop, study: FleetStudy) -> str:
    found = {fleet.agvs: fleet.makespan for fleet in study.fleets if fleet.makespan is not None}
    if study.recommended not in found:
        return study.advice
    finish = found[study.recommended]
    sentence = f"Use {count(study.recommended, 'AGV')}: all is done {done(shop, finish)}"
    if fewer := max((agvs for agvs in found if agvs < study.recommended), default=0):
        sentence += f". With {fewer} it takes {amount(shop, found[fewer] - finish)} longer"
    if max(found) > study.recommended:
        gain = finish - min(found.values())
        sentence += f"; more AGVs gain {f'{amount(shop, gain)} at most' if gain > 0 else 'nothing'}"
    return sentence + "."


def verdict(shop: Shop, study: WhatIfStudy, change: Variant) -> str:
    if change.plan is None:
        return f"no schedule: {change.problem}"
    if change.difference is None:
        return change.verdict
    doubt = {True: ", which may be the search's luck", None: ", in a single try", False: ""}
    said = _difference(shop, study, change.difference)
    return said + doubt[change.within_noise] if change.difference else said


def _difference(shop: Shop, study: WhatIfStudy, by: float) -> str:
    words = ("sooner", "later") if study.objective == "makespan" else ("less late", "more late")
    return f"{amount(shop, abs(by))} {words[by > 0]}" if by else "no difference"


def changes_chart(shop: Shop, study: WhatIfStudy) -> go.Figure:
    """How much better or worse each change is. Differences within the noise are grey."""
    found = [change for change in study.changes if change.difference is not None]
    values = [change.difference or 0 for change in found]
    figure = row_chart(
        [change.name for change in found],
        values,
        [_difference(shop, study, value) for value in values],
        [
            theme.OTHER if change.within_noise else theme.TROUBLE if value > 0 else theme.CHOSEN
            for change, value in zip(found, values, strict=True)
        ],
    )
    reach = 1.4 * max(map(abs, values), default=0) or 1
    figure.add_vline(0, line={"color": theme.MUTED, "width": 1})
    return figure.update_xaxes(range=[-reach, reach])


def changes_table(shop: Shop, study: WhatIfStudy) -> Markup:
    variants = (study.base, *study.changes)
    names = ["As it is", *(change.name for change in study.changes)]
    verdicts = [study.base.problem, *(verdict(shop, study, change) for change in study.changes)]
    return _outcomes_table(shop, "Change", names, variants, verdicts, list(_COLUMNS)[:4])


def moves_table(shop: Shop, before: Schedule, after: Schedule) -> Markup:
    """The steps that the second schedule plans differently."""
    moved = moves(before, after)

    def plan(row: Assignment | None) -> str:
        if row is None:
            return NOTHING
        return ", ".join(filter(None, [when(shop, row.start), row.machine, row.worker]))

    rows = [
        [
            step_label(shop, move.job, move.op, move.lot),
            ", ".join(_MOVES.get(change, change) for change in move.changes).capitalize(),
            plan(move.before),
            plan(move.after),
        ]
        for move in moved[:_MOST_MOVES]
    ]
    shown = f" The first {_MOST_MOVES} are listed." if len(moved) > _MOST_MOVES else ""
    line = hint(f"{len(moved):,} of {count(len(after.operations), 'operation')} moved.{shown}")
    return line + (table(["Step", "What changed", "Before", "After"], rows) if rows else "")


def _outcomes_table(
    shop: Shop,
    title: str,
    names: Sequence[object],
    outcomes: Sequence[Outcome],
    remarks: Sequence[str],
    fields: Sequence[str],
) -> Markup:
    fields = [f for f in fields if any(getattr(outcome, f) is not None for outcome in outcomes)]
    if not shop.workers and "continuous_work" in fields:
        fields.remove("continuous_work")

    def cell(outcome: Outcome, field: str) -> str:
        value = getattr(outcome, field)
        return NOTHING if value is None else _COLUMNS[field][1](shop, value)

    rows = [
        [name, *(cell(outcome, field) for field in fields), *[remark] * any(remarks)]
        for name, outcome, remark in zip(names, outcomes, remarks, strict=True)
    ]
    return table([title, *(_COLUMNS[f][0] for f in fields), *["Verdict"] * any(remarks)], rows)
