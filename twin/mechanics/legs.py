"""The usual way between two stations (ticks)."""

from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.mechanics.paths import Path, shortest_path
from shoptwin.twin.tasks import Leg


class Legs:
    """Legs between the same nodes share their path, which knows where it meets others."""

    def __init__(self, compiled: CompiledShop) -> None:
        self._layout, self._network = compiled.shop.layout, compiled.network
        self._shortest: dict[tuple[str, str], Path] = {}

    def between(self, origin: str, destination: str) -> Leg:
        assert self._layout is not None
        leg = Leg(origin, destination, self._layout.drive_ticks(origin, destination))
        if (network := self._network) and leg.driving:
            ends = network.node_of[origin], network.node_of[destination]
            if ends not in self._shortest:
                self._shortest[ends] = shortest_path(network, *ends)
            leg.shortest = self._shortest[ends]
        return leg
