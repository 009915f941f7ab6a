"""From a command's arguments to the shop, plan or schedule they name."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from shoptwin.base.errors import InputError
from shoptwin.shop.display import count
from shoptwin.shop.files import formats
from shoptwin.shop.files.documents import FilePath, kind_of, read_json, refusal
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.overrides import read_with_overrides, with_overrides
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Schedule


def load_shop(source: FilePath, **overrides: Any) -> Shop:
    """The shop with the flags that `with_overrides` takes applied."""
    return read_with_overrides(source, **overrides)


def holds(file: FilePath) -> str:
    """Whether the file is a "plan", a "schedule" or, failing that, should be a "shop"."""
    suffix = formats.extension(file)
    if suffix == ".json":
        kind = kind_of(read_json(file))
        return kind if kind in ("plan", "schedule") else "shop"
    if suffix in formats.TABLE_TYPES and os.path.exists(file) and (suffix or os.path.isdir(file)):
        from shoptwin.shop.tables import is_schedule_table

        return "schedule" if is_schedule_table(Path(file)) else "shop"
    return "shop"


def load_plan(
    file: FilePath, shop: FilePath | None = None, *, as_stated: bool = False, **overrides: Any
) -> Plan:
    """A plan, or a schedule as a plan of one. Objectives are measured anew unless `as_stated`."""
    kind = holds(file)
    if kind == "plan":
        stated = formats.read_plan(file, as_stated=as_stated)
    elif shop is not None:
        base = read_with_overrides(shop, workable=False)
        stated = Plan(base, (formats.read_schedule(file, base),))
    elif kind == "schedule":
        raise refusal(file, "is a schedule. Say which shop it belongs to, with --shop.")
    else:
        formats.read_shop(file)
        raise refusal(file, "is a shop, but a plan is needed here. Make one with shoptwin solve.")
    own = kind != "plan" or shop is None
    base = stated.shop if own or shop is None else read_with_overrides(shop, workable=False)
    plan = _for_shop(stated, with_overrides(base, **overrides))
    if as_stated:
        return plan
    return replace(plan, schedules=tuple(measured(plan.shop, s) for s in plan.schedules))


def _for_shop(plan: Plan, shop: Shop) -> Plan:
    """Bounds, and objectives stated under other rules, say nothing about another shop."""
    if shop == plan.shop:
        return plan
    schedules = tuple(replace(s, continuous_work=None, tardiness=None) for s in plan.schedules)
    run = RunInfo(objective=plan.run.objective, recommended=plan.run.recommended)
    return Plan(shop, schedules, run)


def pick_index(plan: Plan, pick: int | None) -> int:
    """`--pick` counts from 1, as the printed front does."""
    if pick is None:
        return plan.run.recommended
    if not 1 <= pick <= len(plan.schedules):
        held = count(len(plan.schedules), "schedule")
        raise InputError(f"There is no schedule {pick}: the plan has {held}, numbered from 1.")
    return pick - 1


def picked(plan: Plan, pick: int | None) -> Schedule:
    return plan.schedules[pick_index(plan, pick)]


def ensure_writable(path: FilePath | None, *inputs: FilePath | None, suffix: str = "") -> None:
    """Refuse before a long search what would fail after it, or would overwrite its input."""
    if path is None:
        return
    target = Path(os.path.realpath(path))
    try:
        if target.exists() and not target.is_file():
            raise refusal(path, "cannot be written: it is not a plain file.")
        if suffix and Path(path).suffix.lower() != suffix:
            raise refusal(path, f"the name must end in {suffix}.")
        for source in filter(None, inputs) if target.exists() else ():
            if os.path.exists(source) and target.samefile(source):
                raise refusal(path, "is also the input, and would be overwritten.")
        tempfile.TemporaryFile(dir=target.parent).close()
    except FileNotFoundError:
        raise refusal(path, "cannot be written: its folder does not exist.") from None
    except OSError as error:
        raise refusal(path, f"cannot be written: {error.strerror}.") from error
