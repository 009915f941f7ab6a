"""The SimPy model: a process for each machine and AGV, which ask a policy what to do."""

import math
from collections.abc import Callable

from shoptwin.twin.mechanics.agv import Agv
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.machine import Machine
from shoptwin.twin.mechanics.policy import Policy


def run(
    floor: Floor,
    policy: Policy,
    until: float = math.inf,
    look_up: Callable[[], None] = lambda: None,
) -> None:
    """Until then, or until nothing more can happen. `look_up` may end the run by raising."""
    shop = floor.compiled.shop
    for name in shop.singles:
        floor.clock.process(Machine(floor, policy, name).serve())
    policy.begin()
    for name in shop.agv_ids:
        floor.clock.process(Agv(floor, policy, name).serve())
    floor.clock.run_until(until, look_up)
