"""Simulations in the workspace: making one, and finding those of a shop."""

import re
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from shoptwin.base.errors import InputError
from shoptwin.reporting.content.cells import Cell
from shoptwin.reporting.content.simulation import settings_line
from shoptwin.reporting.content.simulation_tables import comparison_cells
from shoptwin.service import library
from shoptwin.service.activities import Controls, Update
from shoptwin.service.log import logged
from shoptwin.service.workspace import Workspace
from shoptwin.shop.model import Shop
from shoptwin.studies.runner import StudyStatus
from shoptwin.studies.simulation.file import write_simulation
from shoptwin.studies.simulation.study import simulate

_MADE_HERE = re.compile(r"studies/simulation-[0-9a-f]{12}\b")


class Listed(NamedTuple):
    """A saved simulation, by its `settings` and with the `cells` that compare it to others."""

    name: str
    settings: str
    cells: dict[str, Cell]


def simulate_action(
    workspace: Workspace,
    shop: Shop,
    key: str,
    plan_title: str,
    settings: dict[str, Any],
    given: Controls,
) -> str:
    """Gives the plan's name where there is one. `key` is of the shop before the form changed it."""

    def report(status: StudyStatus) -> None:
        given.report(Update("Simulating", status.share))

    simulation = simulate(
        shop,
        **settings,
        threads=given.threads,
        folder=workspace.path("studies/runs") if settings.get("runs", 1) > 1 else None,
        report=report,
        stop=given.stop,
        remarks=logged(),
    )
    write = partial(write_simulation, replace(simulation, plan=None), remarks=logged())
    name = workspace.add("studies", f"simulation {key} {shop.name}", write)
    return library.add_plan(workspace, simulation.plan, plan_title) if simulation.plan else name


def simulations_of(workspace: Workspace, key: str) -> tuple[list[Listed], list[InputError]]:
    """Newest first, with the faults of files that cannot be read.

    A file from the command line has no fingerprint in its name, and is known by its shop.
    """
    listed, errors = [], []
    for name in workspace.files("simulation"):
        if key not in name and _MADE_HERE.match(name):
            continue
        try:
            own_key, entry = _listed(workspace, name, library.version_of(workspace, name))
        except InputError as error:
            errors.append(error)
            continue
        if key in name or key == own_key:
            listed.append(entry)
    return listed, errors


@lru_cache(maxsize=256)
def _listed(workspace: Workspace, name: str, version: library.Version) -> tuple[str, Listed]:
    simulation = library.load_simulation(workspace, name)
    entry = Listed(name, settings_line(simulation), comparison_cells(simulation))
    return library.fingerprint(simulation.shop), entry
