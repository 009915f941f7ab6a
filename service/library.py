"""What the workspace holds, as shops, plans and studies. Reads are cached until a file changes."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache, partial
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
from shoptwin.service.workspace import Workspace
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.studies.fleet import FleetStudy
from shoptwin.studies.risk import RiskStudy
from shoptwin.studies.risk_file import risk_from_dict
from shoptwin.studies.study_json import read_study
from shoptwin.studies.whatif import WhatIfStudy

Version = tuple[Path, tuple[int, int]]


def title(name: str) -> str:
    """What people see of a file's name."""
    return Path(name).stem


def dated_title(workspace: Workspace, name: str) -> str:
    saved = datetime.fromtimestamp(workspace.version(name)[0] / 1e9)
    return f"{saved:%Y-%m-%d %H:%M} · {title(name)}"


def fingerprint(shop: Shop, schedule: Schedule | None = None) -> str:
    """Ties a study or an approval to its content, whatever the files are called later."""
    stored = shop_to_dict(as_stored(shop))
    content = {"shop": stored, "schedule": schedule and schedule_to_dict(schedule)}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def studies_of(workspace: Workspace, kind: str, key: str) -> list[str]:
    """The studies made here for a fingerprint, newest first."""
    return [name for name in workspace.files(kind) if key in name]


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
def _study(version: Version) -> FleetStudy | WhatIfStudy:
    return read_study(version[0], remarks=logged())
