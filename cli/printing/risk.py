"""What `risk` prints."""

from collections.abc import Callable

from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import say
from shoptwin.reporting.content.cells import (
    Cell,
    Table,
    phrase,
)
from shoptwin.reporting.content.rests_kept import rest_sentences
from shoptwin.reporting.content.risk_table import (
    READING,
    risk_table,
    rough_length,
    rough_moment,
)
from shoptwin.shop.display import count, duration, moment
from shoptwin.shop.model import Shop
from shoptwin.studies.risk import RiskStudy
from shoptwin.studies.risk_estimates import Spread


def print_risk(shop: Shop, study: RiskStudy) -> None:
    planned = f"As planned it is done at {moment(shop, study.planned_makespan)}"
    if study.makespan_with_traffic not in (None, study.planned_makespan):
        planned += f"; with traffic, at {moment(shop, study.makespan_with_traffic or 0)}"
    say(f"{planned}.")
    nine_in_ten = rough_moment(shop, study.makespan.p90.value)
    say(phrase("In 9 of 10 replications it is done by ", nine_in_ten, "."))
    rows = _estimates(shop, "Makespan", study.makespan, rough_moment)
    if shop.workers:
        rows += _estimates(shop, "Continuous work", study.continuous_work, rough_length)
    title = f"{count(study.runs, 'replication')}, seed {study.seed}"
    print_table(Table(("", "", "Estimate", "95% interval"), rows), title)
    if shop.workers:
        say(
            f"\nContinuous work is {duration(shop, study.planned_continuous_work)} as planned, "
            f"where a rest is {duration(shop, shop.rules.min_rest)} or more."
        )
    for sentence in rest_sentences(shop, study):
        say(sentence)
    if study.on_time:
        print_table(risk_table(shop, study), f"Orders. {READING}")


def _estimates(
    shop: Shop, name: str, spread: Spread, cell: Callable[[Shop, float], Cell]
) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    for label, found in (("P50", spread.p50), ("P90", spread.p90), ("mean", spread.mean)):
        interval = phrase(cell(shop, found.low), " to ", cell(shop, found.high))
        rows.append([name, label, cell(shop, found.value), interval])
    return rows
