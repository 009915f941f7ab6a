"""Limits on wrong passwords, so that guessing is slow and holds up only the one who guesses."""

import ipaddress
from collections import deque
from typing import NamedTuple

WINDOW_SECONDS = 60
MOST_BY_BROWSER = 5
# A browser is known by a cookie, which a program can drop, so its address has a limit too.
# That one is higher, as a whole office may share an address.
MOST_BY_ADDRESS = 30


class Client(NamedTuple):
    """`browser` is empty for a client without cookies."""

    address: str
    browser: str


class Guesses:
    """Times are seconds on any clock that does not go back."""

    def __init__(self) -> None:
        self._wrong: deque[tuple[float, Client]] = deque()
        self._signed_in_before: set[str] = set()

    def wait(self, client: Client, now: float) -> float:
        """How long until the client may try again; 0 if it may now."""
        while self._wrong and self._wrong[0][0] <= now - WINDOW_SECONDS:
            self._wrong.popleft()
        client = _by_network(client)
        limits = [(MOST_BY_BROWSER, [time for time, by in self._wrong if by == client])]
        if client.browser not in self._signed_in_before:
            times = [time for time, by in self._wrong if by.address == client.address]
            limits.append((MOST_BY_ADDRESS, times))
        ends = (times[-most] + WINDOW_SECONDS for most, times in limits if len(times) >= most)
        return max(ends, default=now) - now

    def note_wrong(self, client: Client, now: float) -> None:
        self._wrong.append((now, _by_network(client)))

    def note_right(self, client: Client) -> None:
        if client.browser:
            self._signed_in_before.add(client.browser)


def _by_network(client: Client) -> Client:
    """One computer can take any address of its IPv6 network."""
    try:
        address = ipaddress.IPv6Address(client.address)
    except ValueError:
        return client
    network = address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False)
    return client._replace(address=str(network))
