"""Where and how long an AGV charges (ticks)."""

from functools import cache

from shoptwin.shop.charging import Charging

# An idle AGV drives to a charger once it has used this share of its range.
_WORTH_A_DRIVE = 0.25
# One that must charge takes this share on top, or it would be back after every trip.
_ON_TOP = 0.5


class Chargers:
    def __init__(self, charging: Charging) -> None:
        self._charging, self._drive = charging, charging.layout.drive_ticks
        self._hops = cache(self._count_hops)

    def for_idle(self, station: str, charge: int) -> str | None:
        """The nearest charger, if the charge that it gives is worth the way there and back."""
        charger = min(self._charging.places, key=lambda each: self._drive(station, each))
        there, used = self._drive(station, charger), self._charging.range - charge
        is_worth_it = used > max(
            _WORTH_A_DRIVE * self._charging.range, there + self._drive(charger, station)
        )
        return charger if is_worth_it and there <= charge else None

    def for_trip(
        self, station: str, charge: int, origin: str, onward: int
    ) -> tuple[str, int] | None:
        """The next charger on the way to a pick-up, and the charge to leave it with.

        From the pick-up on, the trip takes `onward`. None if the AGV cannot get there.
        """
        full, ways = self._charging.range, []
        for charger, hops in self._hops(origin, onward).items():
            there, then = self._drive(station, charger), self._drive(charger, origin)
            need = full if hops else min(full, then + onward + int(_ON_TOP * full))
            if there <= charge and (charger != station or charge < need):
                ways.append((hops, there + then, charger, need))
        return min(ways)[2:] if ways else None

    def _count_hops(self, origin: str, onward: int) -> dict[str, int]:
        """For each charger from which the trip can be reached, how many more lie on the way."""
        full, places, drive = self._charging.range, self._charging.places, self._drive
        hops = {each: 0 for each in places if drive(each, origin) + onward <= full}
        known = list(hops)
        for goal in known:
            for each in places:
                if each not in hops and drive(each, goal) <= full:
                    hops[each] = hops[goal] + 1
                    known.append(each)
        return hops
