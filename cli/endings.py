"""How the commands end that write a schedule's file or a study."""

from pathlib import Path
from typing import TYPE_CHECKING

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli.printing.progress import StoppedError
from shoptwin.cli.printing.terminal import note, print_json, say_where
from shoptwin.cli.printing.violations import violations_text
from shoptwin.cli.targets import keep
from shoptwin.service.checking import verdict_on
from shoptwin.shop.plan import Plan

if TYPE_CHECKING:
    from shoptwin.studies.fleet import FleetStudy
    from shoptwin.studies.whatif import WhatIfStudy


def conclude(what: str, plan: Plan, index: int, out: Path, as_json: bool) -> None:
    """Ends a command that wrote `what` of a schedule, which it does even for an infeasible one."""
    broken = verdict_on(plan.shop, plan.schedules[index]).violations
    if as_json:
        print_json({"out": str(out), "pick": index + 1, "feasible": not broken})
    else:
        say_where(f"{what} of schedule {index + 1}" if plan.schedules[1:] else what, out)
    if broken:
        note(f"The schedule {violations_text(broken)}. See shoptwin check.")
        raise typer.Exit(1)


def deliver(
    study: "FleetStudy | WhatIfStudy", out: Path | None, as_json: bool, remarks: Remarks
) -> None:
    from shoptwin.studies.fleet import FleetStudy
    from shoptwin.studies.study_json import study_to_dict, write_study

    outcomes = study.fleets if isinstance(study, FleetStudy) else (study.base, *study.changes)
    if not study.complete and not any(each.plan for each in outcomes):
        # An empty study must not replace an earlier one.
        raise StoppedError("The study was stopped before it had a schedule.")
    keep(out, lambda path: write_study(study, path, remarks=remarks))
    if as_json:
        print_json(study_to_dict(study, plans=False))
