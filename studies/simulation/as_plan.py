"""A run of the order book as an ordinary plan."""

from dataclasses import replace
from importlib.metadata import version

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, step_label
from shoptwin.shop.model import Pin, Shop
from shoptwin.shop.objectives import study_objective
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Schedule
from shoptwin.studies.simulation.result import Settings

ALGORITHM = "rules"
_NAMED = 5


def plan_of(shop: Shop, schedule: Schedule, settings: Settings, notes: list[str]) -> Plan:
    """Adds a note for pinned starts that the rules have missed. The plan's shop lacks those."""
    pins = compile_shop(shop).pins
    starts = {(r.job, r.lot, r.op): to_ticks(r.start) for r in schedule.operations if pins}
    missed = [
        pin
        for key, pin in pins.items()
        if pin.start is not None and to_ticks(pin.start) != starts[key]
    ]
    own = [_how_made(settings)]
    if missed:
        names = ", ".join(step_label(shop, pin.job, pin.op, pin.lot) for pin in missed[:_NAMED])
        own.append(
            f"Rules cannot plan ahead, and start {count(len(missed), 'step')} later than pinned: "
            f"{names}{' and others' if len(missed) > _NAMED else ''}. Those starts are no longer "
            "pinned in this plan."
        )
        notes.append(own[-1])
        shop = _without_starts(shop, set(missed))
    run = RunInfo(ALGORITHM, study_objective(shop), version=version("shoptwin"), notes=tuple(own))
    return Plan(shop, (schedule,), run)


def _how_made(settings: Settings) -> str:
    agvs = f", and AGVs by {settings.agv_rule}" if settings.agv_rule else ""
    wip = f", with at most {count(settings.wip, 'order')} on the floor" if settings.wip else ""
    return f"Made by rules, with no search: machines go by {settings.rule}{agvs}{wip}."


def _without_starts(shop: Shop, missed: set[Pin]) -> Shop:
    assert shop.progress is not None
    pins = (replace(pin, start=None) if pin in missed else pin for pin in shop.progress.pins)
    kept = tuple(pin for pin in pins if pin.machine or pin.worker or pin.start is not None)
    return replace(shop, progress=replace(shop.progress, pins=kept))
