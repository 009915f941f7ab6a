"""Scheduler and digital twin for flexible job shops with machines, workers and AGVs.

These names are the whole public API. Each is imported on first use, so importing costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from shoptwin.api import check as check
    from shoptwin.api import load as load
    from shoptwin.api import load_plan as load_plan
    from shoptwin.api import load_schedule as load_schedule
    from shoptwin.api import report as report
    from shoptwin.api import save as save
    from shoptwin.base.errors import InputError as InputError
    from shoptwin.base.errors import InputWarning as InputWarning
    from shoptwin.base.errors import NoScheduleError as NoScheduleError
    from shoptwin.shop.model import Shop as Shop
    from shoptwin.shop.plan import Plan as Plan
    from shoptwin.shop.schedule import Schedule as Schedule
    from shoptwin.twin.replay import replay as replay
    from shoptwin.twin.studies.experiment import experiment as experiment
    from shoptwin.twin.studies.fleet import fleet as fleet
    from shoptwin.twin.studies.planning import solve as solve
    from shoptwin.twin.studies.replan import replan as replan
    from shoptwin.twin.studies.risk import risk as risk
    from shoptwin.twin.studies.whatif import whatif as whatif
    from shoptwin.twin.why import explain as explain

_MODULES = {
    **dict.fromkeys(("load", "load_plan", "load_schedule", "save", "check", "report"), "api"),
    **dict.fromkeys(("InputError", "InputWarning", "NoScheduleError"), "base.errors"),
    **{
        name: f"twin.studies.{name}" for name in ("risk", "fleet", "whatif", "replan", "experiment")
    },
    "solve": "twin.studies.planning",
    "replay": "twin.replay",
    "explain": "twin.why",
    "Shop": "shop.model",
    "Plan": "shop.plan",
    "Schedule": "shop.schedule",
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("shoptwin")
    if name not in _MODULES:
        raise AttributeError(f"module 'shoptwin' has no attribute {name!r}")
    return getattr(import_module(f"shoptwin.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
