"""What a policy can see of an AGV (ticks)."""

from dataclasses import dataclass

from shoptwin.shop.spans import Span


@dataclass(slots=True)
class AgvState:
    """`station` and `charge` are those at the end of the drive or stop that was last laid out."""

    station: str
    charge: int
    absences: tuple[Span, ...]

    def in_service(self, moment: int, length: int) -> int:
        """The first moment from which it is in service for so long."""
        for since, until in self.absences:
            if moment < until and moment + length > since:
                moment = until
        return moment
