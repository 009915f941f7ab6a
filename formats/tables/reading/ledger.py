"""What all the tables of one input share: its clock, and the faults and remarks found so far."""

from collections.abc import Hashable
from datetime import datetime

from shoptwin.base.errors import Fault


class Ledger:
    """`unit`, `start` and the time `zone` say what durations and dates are turned into."""

    def __init__(self, unit: str | None, start: datetime | None, zone: str | None) -> None:
        self.unit, self.start, self.zone = unit, start, zone
        # Whether --column can answer questions about this input, as it can for a shop.
        self.takes_mapping = False
        self.faults: dict[Fault, None] = {}
        self.notes: dict[Hashable, Fault] = {}

    def fault(self, place: str, cause: str) -> None:
        self.faults[Fault(place, cause)] = None

    def note(self, place: str, remark: str, *, once: Hashable = None) -> None:
        self.notes.setdefault(once or (place, remark), Fault(place, remark))
