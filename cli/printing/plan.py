"""A plan's front, for people."""

from pathlib import Path

from shoptwin.cli.printing.shop import describe, print_orders, rest_rule
from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import note, say, say_where
from shoptwin.formats.documents import Json
from shoptwin.reporting.content.cells import Cell, Length, Moment, Recommended, Table
from shoptwin.reporting.content.gain import gain_sentence
from shoptwin.reporting.content.gaps import gap_sentences
from shoptwin.reporting.content.lateness_advice import lateness_advice
from shoptwin.reporting.content.stop_reasons import search_sentence
from shoptwin.service.results.plan import front_json
from shoptwin.shop.display import plain
from shoptwin.shop.objectives import finish_times
from shoptwin.shop.plan import Plan


def print_front(plan: Plan) -> None:
    shop, run = plan.shop, plan.run
    say(describe(shop))
    if search := search_sentence(run):
        say(plain(search))
    say()
    points = front_json(plan)["front"]
    rows = [_row(plan, point) for point in points]
    print_table(Table(list(rows[0]), [list(row.values()) for row in rows]))
    say(f"\n* Recommended.{' Other commands take another with --pick.' if rows[1:] else ''}")
    if shop.workers:
        say(rest_rule(shop))
    for sentence in gap_sentences(plan):
        say(sentence)
    if gain := gain_sentence(plan, plan.recommended, "the recommended schedule"):
        say(gain)
    for remark in run.notes:
        say(plain(remark))
    print_orders(
        shop,
        finish_times(shop, plan.recommended),
        orders_title(plan, run.recommended_index),
        run=run,
    )
    if advice := lateness_advice(plan, plan.recommended):
        say(advice)


def say_where_plan_is(out: Path | None, as_json: bool) -> None:
    if not as_json:
        say()
    if out:
        say_where("The plan", out, as_json)
    else:
        note("The plan was not saved. Add --out plan.json to keep it.")


def orders_title(plan: Plan, index: int) -> str:
    return f"Orders in schedule {index + 1}" if plan.schedules[1:] else "Orders"


def _row(plan: Plan, point: Json) -> dict[str, Cell]:
    shop, makespan, pick = plan.shop, point["makespan"], point["pick"]
    row: dict[str, Cell] = {
        "Pick": Recommended(pick) if pick == plan.run.recommended_index + 1 else pick,
        "Makespan": Length(shop, makespan),
    }
    if shop.start:
        row["Finish"] = Moment(shop, makespan)
    if shop.workers:
        row["Continuous work"] = Length(shop, point["continuous_work"])
    if point["tardiness"] is not None:
        row["Tardiness"] = Length(shop, point["tardiness"])
        if plan.recommended.weighted_tardiness is not None:
            row["Weighted"] = Length(shop, point["weighted_tardiness"])
        row["Late orders"] = sum(late > 0 for late in point["lateness"].values())
    return row
