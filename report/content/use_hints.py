"""What the shares of use are shares of, in a sentence for each kind of resource."""

from typing import Protocol

from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.twin.use import Use

BEYOND = "Out of hours"


class Used(Protocol):
    """A replay, or a simulation by rules."""

    @property
    def shop(self) -> Shop: ...

    @property
    def use(self) -> Use: ...


def machine_use_hint(run: Used) -> str:
    if compile_shop(run.shop).calendars.always_open:
        return ""
    manned = ", and has a worker in if it needs one" if run.shop.workers else ""
    hint = f"Shares are of the hours in which a machine is open{manned}."
    if any(run.use.machines_beyond.values()):
        hint += " What it runs out of those hours comes on top."
    return hint


def agv_use_hint(run: Used) -> str:
    compiled = compile_shop(run.shop)
    if compiled.calendars.always_open:
        return "Shares are of an AGV's time in service." if compiled.agv_absences else ""
    away = ", less an AGV's time out of service" if compiled.agv_absences else ""
    hint = f"Shares are of the shop's open hours{away}."
    if any(run.use.agvs_beyond.values()):
        hint += " What an AGV does out of those hours comes on top."
    return hint
