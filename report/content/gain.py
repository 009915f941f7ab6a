"""What a schedule gains over the best dispatching rule, or loses."""

from collections.abc import Iterator
from typing import NamedTuple

from shoptwin.reporting.content.cells import Cell, Length, Moment, Phrase, phrase
from shoptwin.reporting.content.rule_names import AGV_RULES, RULES
from shoptwin.reporting.wording import span, when
from shoptwin.shop.lead_time import mean_lead_time
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import figure_name, lateness
from shoptwin.shop.plan import BestRule, Plan
from shoptwin.shop.schedule import Schedule

_BETTER, _WORSE, _LEVEL = "better in ", "worse in ", "level in "


class _Compared(NamedTuple):
    verdict: str
    words: Phrase


def gain_sentence(plan: Plan, schedule: Schedule, name: str = "this schedule") -> Phrase | None:
    """None for a plan that has no rule's figures."""
    if (best := plan.run.best_rule) is None:
        return None
    figures = list(_figures(plan, schedule, best))
    groups = [
        phrase(verdict, _listed(words, " and "))
        for verdict in (_BETTER, _WORSE, _LEVEL)
        if (words := [each.words for each in figures if each.verdict == verdict])
    ]
    return phrase(f"Against {_rival(best)}, {name} is ", _listed(groups, ", and "), ".")


def _rival(best: BestRule) -> str:
    how = RULES.get(best.rule, best.rule)
    if best.agv_rule:
        how += f"; AGVs: {AGV_RULES.get(best.agv_rule, best.agv_rule)}"
    if best.tried >= best.rules:
        return f"the best of {best.rules} dispatching rules ({how})"
    which = "the only dispatching rule" if best.tried == 1 else "the best dispatching rule"
    return f"{which} tried ({how}; there was time for {best.tried} of {best.rules})"


def _figures(plan: Plan, schedule: Schedule, best: BestRule) -> Iterator[_Compared]:
    """The plan's objective is always among them, so that a better rule cannot hide."""
    shop, objective = plan.shop, plan.run.objective
    if best.late_orders is not None:
        late = sum(time > 0 for time in lateness(shop, schedule).values())
        yield _compared("late orders", late, best.late_orders, (late, best.late_orders))
    is_level = True
    if objective == "tardiness":
        figure = figure_name(best, objective)
        ours, theirs = getattr(schedule, figure) or 0, getattr(best, figure) or 0
        if ours or theirs:
            name = "total lateness" if figure == "tardiness" else "weighted lateness"
            yield _lengths(shop, name, ours, theirs)
        is_level = ours == theirs
    # Between equally punctual schedules, the finish decides.
    if is_level:
        ours, theirs = schedule.makespan or 0, best.makespan
        cells = Moment(shop, ours), Moment(shop, theirs)
        yield _compared("finish", ours, theirs, cells, when(shop, ours) == when(shop, theirs))
    leads = (_tidy(lead) for lead in (mean_lead_time(shop, schedule), best.lead_time))
    yield _lengths(shop, "mean lead time", *leads)
    if shop.workers:
        ours, theirs = schedule.continuous_work or 0, best.continuous_work
        yield _lengths(shop, "longest work without a rest", ours, theirs)


def _tidy(mean: float) -> float:
    """Three digits, or all those before the point."""
    return round(mean) if mean >= 100 else float(f"{mean:.3g}")


def _lengths(shop: Shop, name: str, ours: float, theirs: float) -> _Compared:
    cells = Length(shop, ours), Length(shop, theirs)
    return _compared(name, ours, theirs, cells, span(shop, ours) == span(shop, theirs))


def _compared(
    name: str, ours: float, theirs: float, cells: tuple[Cell, Cell], read_alike: bool = False
) -> _Compared:
    if ours == theirs or read_alike:
        return _Compared(_LEVEL, phrase(f"{name} (", cells[0], ")"))
    words = phrase(f"{name} (", cells[0], " against ", cells[1], ")")
    return _Compared(_BETTER if ours < theirs else _WORSE, words)


def _listed(items: list[Phrase], before_last: str) -> Phrase:
    parts: list[Cell] = [items[0]]
    for number, item in enumerate(items[1:], start=2):
        parts += (before_last if number == len(items) else ", ", item)
    return phrase(*parts)
