"""The twin's runs of one search, so that what was vetted is not replayed again to be shown."""

from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.twin.replay import replay
from shoptwin.twin.run import Run

# A repair's calm schedules, the best and the recommended one, which are vetted before all others.
_WORTH_KEEPING = 4


class Replays:
    """Keeps only the first `most` runs, as one of a large shop takes many megabytes."""

    def __init__(self, most: int = _WORTH_KEEPING) -> None:
        self._most = most
        self._kept: list[tuple[Shop, Schedule, Run]] = []

    def of(self, shop: Shop, schedule: Schedule) -> Run:
        for its_shop, its_schedule, run in self._kept:
            if its_shop is shop and its_schedule == schedule:
                return run
        run = replay(shop, schedule)
        if len(self._kept) < self._most:
            self._kept.append((shop, schedule, run))
        return run
