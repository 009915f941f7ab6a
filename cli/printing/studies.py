"""What `fleet` and `whatif` print."""

from dataclasses import replace

from shoptwin.cli.printing.shop import describe, rest_rule
from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import say
from shoptwin.reporting.content.cells import (
    phrase,
)
from shoptwin.reporting.content.fleet_advice import fleet_advice
from shoptwin.reporting.content.study_columns import STRETCH, StudyTable, changes_table, fleet_table
from shoptwin.shop.display import plain
from shoptwin.shop.model import Shop
from shoptwin.studies.fleet import FleetStudy
from shoptwin.studies.whatif import WhatIfStudy


def print_fleets(shop: Shop, study: FleetStudy) -> None:
    _print_outcomes(replace(shop, agvs=0), fleet_table(shop, study))
    advice = fleet_advice(shop, study)
    say(advice.sentence if study.recommended is None else phrase("* ", advice.sentence))
    say(advice.rule)
    for caution in advice.cautions:
        say(caution)


def print_changes(shop: Shop, study: WhatIfStudy) -> None:
    _print_outcomes(shop, changes_table(shop, study))


def _print_outcomes(shop: Shop, outcomes: StudyTable) -> None:
    say(f"{describe(shop)}\n")
    print_table(outcomes.table)
    say()
    for remark in outcomes.notes:
        say(plain(remark))
    if shop.workers:
        say(rest_rule(shop, STRETCH))
