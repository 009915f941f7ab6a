"""The rest rule of a disturbed run: whoever would pass the limit rests first (ticks)."""

from dataclasses import dataclass, field


@dataclass(slots=True)
class Stamina:
    """One worker's last stretch, from `began` to `ended`.

    `rests` counts those that the rule has added, and `breaches` the tasks that passed the limit.
    """

    limit: int
    min_rest: int
    began: int
    ended: int
    rests: int = 0
    breaches: set[int] = field(default_factory=set)

    @property
    def rested(self) -> int:
        return self.ended + self.min_rest

    def rest_by(self, start: int) -> int:
        """When work that is taken up at `start` reaches the limit."""
        return (start if start >= self.rested else self.began) + self.limit

    def needs_rest(self, start: int, work: int) -> bool:
        return start < self.rested and start + work > self.rest_by(start)

    def rest(self) -> int:
        """Takes an extra rest, and returns its end."""
        self.rests += 1
        return self.rested

    def work(self, task: int, since: int, until: int) -> None:
        self.began, self.ended = since if since >= self.rested else self.began, until
        if until - self.began > self.limit:
            self.breaches.add(task)
