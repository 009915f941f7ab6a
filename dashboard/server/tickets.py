"""Who is signed in. Each browser holds a random ticket in a cookie; a restart forgets them all."""

import secrets
import time
from collections.abc import Iterable

LIFETIME_SECONDS = 12 * 3600


class Tickets:
    def __init__(self) -> None:
        self._ends: dict[str, float] = {}

    def issue(self) -> str:
        now, ticket = time.time(), secrets.token_urlsafe(32)
        valid = {each: end for each, end in self._ends.items() if end > now}
        self._ends = valid | {ticket: now + LIFETIME_SECONDS}
        return ticket

    def admit(self, cookies: Iterable[str]) -> bool:
        """Whether one of the values is a ticket that still holds."""
        return any(self._ends.get(value, 0) > time.time() for value in cookies)

    def withdraw(self, cookies: Iterable[str]) -> None:
        for value in cookies:
            self._ends.pop(value, None)


# Those of this server, which its guard and its pages share.
TICKETS = Tickets()
