"""What `check` prints about a shop, and about a plan's schedules."""

from collections.abc import Sequence
from dataclasses import asdict

from shoptwin.api.schedules import checked
from shoptwin.cli.inputs import pick_index, schedule_name
from shoptwin.cli.printing.plan import orders_title
from shoptwin.cli.printing.shop import describe, print_orders
from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import print_json, say
from shoptwin.cli.printing.violations import objectives_text, print_violations, tardiness_json
from shoptwin.formats.documents import Json
from shoptwin.formats.tables.shops.account import TableAccount
from shoptwin.layouts.shortcuts import detour, shortcuts
from shoptwin.reporting.content.columns_read import account_table, account_title
from shoptwin.reporting.content.load import load_of
from shoptwin.reporting.content.shop_summary import shop_summary
from shoptwin.shop.display import count, duration, plain
from shoptwin.shop.features import features_of
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import finish_times, lateness, measured
from shoptwin.shop.plan import Plan

_SHORTCUTS_SHOWN = 3
_DISPATCHED = "The schedule has no trips, so the twin dispatched the AGVs."


def show_shop(shop: Shop, accounts: Sequence[TableAccount], as_json: bool) -> None:
    load = load_of(shop)
    if as_json:
        size = shop_summary(shop)
        print_json(
            {
                "valid": True,
                "shop": shop.name,
                "jobs": size.orders,
                "operations": size.operations,
                "machines": size.machines,
                "workers": size.workers,
                "agvs": size.agvs,
                "features": features_of(shop),
                "tables": list(map(asdict, accounts)),
                "hours_of_work": load.hours,
                "load_until": load.until,
                "load": list(map(asdict, load.machines)),
                "shortcuts": [
                    {
                        "from": s.origin,
                        "to": s.destination,
                        "time": s.direct,
                        "shortest": s.shortest,
                    }
                    for s in (shortcuts(shop.layout) if shop.layout else ())
                ],
            }
        )
        return
    say(describe(shop))
    if features := features_of(shop):
        say(f"It uses: {', '.join(features)}.")
    for account in accounts:
        if (columns := account_table(account)).rows:
            print_table(columns, account_title(account))
    if (busiest := load.table()).rows:
        print_table(busiest, load.title)
    say()
    say(load.total)
    say("The shop is valid.")
    _print_shortcuts(shop)


def _print_shortcuts(shop: Shop) -> None:
    layout = shop.layout
    if layout is None or not (found := shortcuts(layout)):
        return
    entries = len(layout.stations) * (len(layout.stations) - 1)
    say(f"\nThe travel matrix has shortcuts: a detour beats {len(found)} of its {entries} entries.")
    for cut in found[:_SHORTCUTS_SHOWN]:
        say(
            plain(
                f"  {cut.origin} to {cut.destination} takes {duration(shop, cut.direct)}; through "
                f"{', '.join(detour(layout, cut))} it takes {duration(shop, cut.shortest)}."
            )
        )
    say("The matrix is used as given. Add --shortest-routes to take the detours.")


def show_plan(plan: Plan, pick: int | None, as_json: bool) -> bool:
    """Prints each schedule's verdict, and tells whether all keep the rules."""
    chosen = pick_index(plan, pick)
    indexes = range(len(plan.schedules)) if pick is None else [chosen]
    if not as_json:
        say(describe(plan.shop))
    verdicts = {i: _verdict(plan, i, silent=as_json) for i in indexes}
    feasible = all(verdict["feasible"] for verdict in verdicts.values())
    if as_json:
        every = [v | {"pick": i + 1} for i in verdicts for v in verdicts[i]["violations"]]
        summary = {"feasible": feasible, "violations": every, "schedules": list(verdicts.values())}
        print_json(verdicts[chosen] | {"min_rest": plan.shop.rules.min_rest} | summary)
    elif feasible:
        finish = finish_times(plan.shop, plan.schedules[chosen])
        print_orders(plan.shop, finish, orders_title(plan, chosen))
        _print_shortcuts(plan.shop)
    return feasible


def _verdict(plan: Plan, index: int, *, silent: bool) -> Json:
    shop = plan.shop
    schedule, violations = checked(shop, plan.schedules[index])
    real = measured(shop, schedule)
    notes = [] if schedule is plan.schedules[index] else [_DISPATCHED]
    if not silent:
        for remark in notes:
            say(remark)
        name = schedule_name(plan, index)
        figures = objectives_text(shop, real)
        broken = f"is infeasible, with {count(len(violations), 'violation')}:"
        say(f"{name} {broken if violations else f'is feasible: {figures}.'}")
        print_violations(violations)
    return {
        "pick": index + 1,
        "feasible": not violations,
        "makespan": real.makespan,
        "continuous_work": real.continuous_work,
        **tardiness_json(real),
        "lateness": lateness(shop, schedule),
        "violations": [asdict(violation) for violation in violations],
        "notes": notes,
    }
