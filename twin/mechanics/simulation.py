"""The SimPy model: a process for each machine and AGV, which ask a policy what to do."""

from shoptwin.twin.mechanics.agv import Agv
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.machine import Machine
from shoptwin.twin.mechanics.policy import Policy


def run(floor: Floor, policy: Policy) -> None:
    """Until nothing more can happen."""
    shop = floor.compiled.shop
    for name in shop.singles:
        floor.clock.process(Machine(floor, policy, name).serve())
    policy.begin()
    for name in shop.agv_ids:
        floor.clock.process(Agv(floor, policy, name).serve())
    floor.clock.run()
