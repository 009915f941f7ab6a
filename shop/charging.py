"""What a battery holds and where it is charged (ticks).

Charge is counted as driving time above the reserve, so whatever never runs empty keeps the reserve.
"""

from dataclasses import dataclass
from functools import cached_property

from shoptwin.base.ticks import to_ticks
from shoptwin.layouts.layout import Layout
from shoptwin.shop.model import Battery


@dataclass(frozen=True)
class Charging:
    battery: Battery
    layout: Layout

    @cached_property
    def reserve(self) -> int:
        return round(to_ticks(self.battery.range) * self.battery.reserve)

    @cached_property
    def range(self) -> int:
        return to_ticks(self.battery.range) - self.reserve

    @cached_property
    def charge_time(self) -> int:
        """From the reserve to full."""
        return -(-to_ticks(self.battery.charge_time) * self.range // (self.range + self.reserve))

    def share(self, charge: float) -> float:
        """Of the whole battery, as people see it."""
        return (charge + self.reserve) / (self.range + self.reserve)

    @cached_property
    def places(self) -> dict[str, int]:
        return dict(self.battery.chargers)

    @cached_property
    def to_charger(self) -> dict[str, int]:
        """The charge that an AGV must have left at each station."""
        drive = self.layout.drive_ticks
        return {s: min(drive(s, charger) for charger in self.places) for s in self.layout.stations}

    @cached_property
    def from_charger(self) -> dict[str, int]:
        """The least that it takes to get to each station from a charger."""
        drive = self.layout.drive_ticks
        return {s: min(drive(charger, s) for charger in self.places) for s in self.layout.stations}

    def after(self, charge: int, ticks: int) -> int:
        """The charge after so long at a charger."""
        return min(self.range, charge + ticks * self.range // self.charge_time)

    def time_to_gain(self, charge: int) -> int:
        return max(0, -(-charge * self.charge_time // self.range))

    def least_for(self, origin: str, destination: str) -> int:
        """What a trip takes from the nearest charger, and on to the nearest."""
        drive = self.layout.drive_ticks(origin, destination)
        return self.from_charger[origin] + drive + self.to_charger[destination]
