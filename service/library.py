"""What the workspace holds, as shops, plans and studies. Reads are cached until a file changes."""

import hashlib
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import lru_cache, partial
from itertools import takewhile
from pathlib import Path

from shoptwin.base.collector import collector_paused
from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import Remarks
from shoptwin.formats.by_extension import read_plan, read_shop, write_plan, write_shop
from shoptwin.formats.documents import read_json
from shoptwin.formats.plan_json import as_stored
from shoptwin.formats.schedule_json import schedule_to_dict
from shoptwin.formats.shop_json import shop_to_dict
from shoptwin.reporting.view import View
from shoptwin.service.log import logged
from shoptwin.service.workspace import LONGEST_STEM, Workspace, safe_stem
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.studies.fleet import FleetStudy
from shoptwin.studies.risk import RiskStudy
from shoptwin.studies.risk_file import risk_from_dict
from shoptwin.studies.simulation.file import read_simulation
from shoptwin.studies.simulation.result import Simulation
from shoptwin.studies.study_json import read_study
from shoptwin.studies.whatif import WhatIfStudy

Version = tuple[Path, tuple[int, int]]
# Changes that are made again and again, and would otherwise pile up in a title.
_REPEATED = ("replanned", "pinned", "promised")
_LONGEST_CHANGE = 32


def title(name: str) -> str:
    """What people see of a file's name."""
    return Path(name).stem


def dated_title(workspace: Workspace, name: str) -> str:
    saved = datetime.fromtimestamp(workspace.version(name)[0] / 1e9)
    return f"{saved:%Y-%m-%d %H:%M} · {title(name)}"


def derived_title(name: str, change: str) -> str:
    """For a plan made from the plan `name`. The old title is cut short rather than the change."""
    old, ending = safe_stem(title(name)), safe_stem(change)[:_LONGEST_CHANGE]
    if ending in _REPEATED:
        old = re.sub(rf"-{ending}(-({'|'.join(_REPEATED)}|\d+))*$", "", old)
    return f"{old[: LONGEST_STEM - len(ending) - 1].rstrip('-')}-{ending}"


def nearest_relative(name: str, plans: list[str]) -> str:
    """The first other plan whose title begins with the most words of this one's, or else itself."""

    def shared_words(other: str) -> int:
        pairs = zip(title(name).split("-"), title(other).split("-"), strict=False)
        return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))

    relatives = (other for other in plans if other != name and shared_words(other))
    return max(relatives, key=shared_words, default=name)


def fingerprint(shop: Shop, schedule: Schedule | None = None) -> str:
    """Ties a study or an approval to its content, whatever the files are called later."""
    stored = shop_to_dict(as_stored(shop))
    content = {"shop": stored, "schedule": schedule and schedule_to_dict(schedule)}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def studies_of(workspace: Workspace, kind: str, key: str) -> list[str]:
    """The studies made here for a fingerprint, newest first."""
    return [name for name in workspace.files(kind) if key in name]


def find_schedule(workspace: Workspace, key: str, likely: str) -> tuple[str, int] | None:
    """The plan and the index of the schedule with this fingerprint. `likely` is tried first."""
    for name in sorted(workspace.files("plan"), key=lambda name: name != likely):
        with suppress(InputError):  # A damaged plan is named when it is opened.
            plan = load_plan(workspace, name)
            for pick, schedule in enumerate(plan.schedules):
                if fingerprint(plan.shop, schedule) == key:
                    return name, pick
    return None


def find_shop(workspace: Workspace, shop: Shop, saved_as: str) -> str | None:
    """A copy that was saved under this title."""
    for name in workspace.files("shop"):
        if title(name).startswith(safe_stem(saved_as)):
            with suppress(InputError):
                if fingerprint(load_shop(workspace, name)) == fingerprint(shop):
                    return name
    return None


def add_shop(workspace: Workspace, shop: Shop, title: str, remarks: Remarks | None = None) -> str:
    return workspace.add("shops", title, partial(write_shop, shop, remarks=remarks or logged()))


def add_plan(workspace: Workspace, plan: Plan, title: str, remarks: Remarks | None = None) -> str:
    return workspace.add("plans", title, partial(write_plan, plan, remarks=remarks or logged()))


def load_shop(workspace: Workspace, name: str) -> Shop:
    with _versioned(workspace, name) as version:
        return _shop(version)


def load_plan(workspace: Workspace, name: str) -> Plan:
    with _versioned(workspace, name) as version:
        return _plan(version)


def load_view(workspace: Workspace, name: str, pick: int) -> View:
    with _versioned(workspace, name) as version:
        return _view(version, pick)


def load_study(workspace: Workspace, name: str) -> FleetStudy | WhatIfStudy:
    with _versioned(workspace, name) as version:
        return _study(version)


def load_risk(workspace: Workspace, name: str) -> RiskStudy:
    with workspace.reading(name) as path:
        return risk_from_dict(read_json(path), name)


def load_simulation(workspace: Workspace, name: str) -> Simulation:
    with _versioned(workspace, name) as version:
        return _simulation(version)


def version_of(workspace: Workspace, name: str) -> Version:
    with _versioned(workspace, name) as version:
        return version


@contextmanager
def _versioned(workspace: Workspace, name: str) -> Iterator[Version]:
    try:
        version = workspace.version(name)
    except OSError as error:
        raise InputError([Fault(name, "is no longer in the workspace.")]) from error
    with workspace.reading(name) as path:
        yield path, version


@lru_cache(maxsize=8)
def _shop(version: Version) -> Shop:
    return read_shop(version[0], remarks=logged())


@lru_cache(maxsize=8)
@collector_paused()
def _plan(version: Version) -> Plan:
    return read_plan(version[0], remarks=logged())


@lru_cache(maxsize=24)
def _view(version: Version, pick: int) -> View:
    return View(_plan(version), pick)


@lru_cache(maxsize=4)
def _simulation(version: Version) -> Simulation:
    return read_simulation(version[0], remarks=logged())


@lru_cache(maxsize=4)
def _study(version: Version) -> FleetStudy | WhatIfStudy:
    return read_study(version[0], remarks=logged())
