"""Scheduler and digital twin for flexible job shops with machines, workers and AGVs.

These names are the whole public API. Each is imported on first use, so importing costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from shoptwin.api.files import load as load
    from shoptwin.api.files import load_plan as load_plan
    from shoptwin.api.files import load_schedule as load_schedule
    from shoptwin.api.files import save as save
    from shoptwin.api.planning import quote as quote
    from shoptwin.api.planning import replan as replan
    from shoptwin.api.planning import solve as solve
    from shoptwin.api.schedules import check as check
    from shoptwin.api.schedules import explain as explain
    from shoptwin.api.schedules import replay as replay
    from shoptwin.api.schedules import report as report
    from shoptwin.api.simulation import simulate as simulate
    from shoptwin.api.studies import experiment as experiment
    from shoptwin.api.studies import fleet as fleet
    from shoptwin.api.studies import risk as risk
    from shoptwin.api.studies import whatif as whatif
    from shoptwin.base.errors import InputError as InputError
    from shoptwin.base.errors import InputWarning as InputWarning
    from shoptwin.base.errors import NoScheduleError as NoScheduleError
    from shoptwin.shop.model import Shop as Shop
    from shoptwin.shop.plan import Plan as Plan
    from shoptwin.shop.schedule import Schedule as Schedule

_NAMES = {
    "api.files": ("load", "load_plan", "load_schedule", "save"),
    "api.planning": ("quote", "replan", "solve"),
    "api.schedules": ("check", "explain", "replay", "report"),
    "api.simulation": ("simulate",),
    "api.studies": ("experiment", "fleet", "risk", "whatif"),
    "base.errors": ("InputError", "InputWarning", "NoScheduleError"),
    "shop.model": ("Shop",),
    "shop.plan": ("Plan",),
    "shop.schedule": ("Schedule",),
}
_MODULES = {name: module for module, names in _NAMES.items() for name in names}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("shoptwin")
    if name not in _MODULES:
        raise AttributeError(f"module 'shoptwin' has no attribute {name!r}")
    return getattr(import_module(f"shoptwin.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
