"""What a run by rules reports besides the floor's own record (ticks)."""

from enum import StrEnum

from shoptwin.twin.mechanics.recorder import Recorder
from shoptwin.twin.policies.rules.lots import Order


class Wait(StrEnum):
    """Of a lot."""

    # For a machine: at it, or without a layout before the lot has come into the shop.
    QUEUE = "queue"
    QUEUE_OUTSIDE = "queue outside"
    # At the machine of its last step.
    DONE = "done"
    # For an AGV to load it.
    PICKUP = "pick-up"


class Watcher(Recorder):
    def lot_waited(self, wait: Wait, station: str, since: int, until: int) -> None:
        """A group of machines is one station here. `until` is NEVER if the run ended first."""

    def order_ended(self, order: Order, finish: int) -> None:
        """`finish` is NEVER if the run ended first."""
