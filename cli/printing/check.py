"""What `check` prints about a shop, and about a plan's schedules."""

from collections.abc import Sequence

from shoptwin.cli.inputs import pick_index, schedule_name
from shoptwin.cli.printing.plan import orders_title
from shoptwin.cli.printing.shop import describe, print_orders
from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import print_json, say
from shoptwin.cli.printing.violations import objectives_text, print_violations, violations_text
from shoptwin.formats.tables.shops.account import TableAccount
from shoptwin.layouts.shortcuts import detour, shortcuts
from shoptwin.reporting.content.columns_read import account_table, account_title
from shoptwin.reporting.content.load import load_of
from shoptwin.service.checking import Verdict, verdict_on
from shoptwin.service.results.shop import shop_json
from shoptwin.service.results.verdicts import verdicts_json
from shoptwin.shop.display import duration, plain
from shoptwin.shop.features import features_of
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import finish_times
from shoptwin.shop.plan import Plan

_SHORTCUTS_SHOWN = 3


def show_shop(shop: Shop, accounts: Sequence[TableAccount], as_json: bool) -> None:
    if as_json:
        print_json(shop_json(shop, accounts))
        return
    load = load_of(shop)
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
    if not as_json:
        say(describe(plan.shop))
    verdicts = {}
    for index in range(len(plan.schedules)) if pick is None else [chosen]:
        verdicts[index] = verdict_on(plan.shop, plan.schedules[index])
        if not as_json:
            _print_verdict(plan.shop, verdicts[index], schedule_name(plan, index))
    feasible = not any(verdict.violations for verdict in verdicts.values())
    if as_json:
        print_json(verdicts_json(plan.shop, verdicts, chosen))
    elif feasible:
        finish = finish_times(plan.shop, verdicts[chosen].schedule)
        print_orders(plan.shop, finish, orders_title(plan, chosen))
        _print_shortcuts(plan.shop)
    return feasible


def _print_verdict(shop: Shop, verdict: Verdict, name: str) -> None:
    for remark in verdict.notes:
        say(remark)
    if verdict.violations:
        say(f"{name} {violations_text(verdict.violations)}:")
    else:
        say(f"{name} is feasible: {objectives_text(shop, verdict.schedule)}.")
    print_violations(verdict.violations)
