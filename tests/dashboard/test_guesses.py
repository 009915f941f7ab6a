import pytest

from shoptwin.dashboard.server import tickets
from shoptwin.dashboard.server.guesses import Client, Guesses

OFFICE = "192.0.2.7"


def guess(guesses, client, now):
    """Whether the guess was looked at."""
    if allowed := not guesses.wait(client, now):
        guesses.note_wrong(client, now)
    return allowed


@pytest.mark.parametrize("browser", ["mine", ""])
def test_one_browser_gets_five_guesses_a_minute_and_never_holds_up_its_neighbour(browser):
    guesses, looked_at = Guesses(), []
    for second in range(600):
        looked_at += [second] * guess(guesses, Client(OFFICE, browser), second)
        assert guesses.wait(Client(OFFICE, "other"), second) == 0
    assert looked_at == [60 * minute + second for minute in range(10) for second in range(5)]


@pytest.mark.parametrize("address", [OFFICE, "::ffff:192.0.2.7", "2001:db8::{}"])
def test_new_cookies_buy_thirty_guesses_and_hold_up_only_strangers_at_that_address(address):
    guesses = Guesses()
    guesses.note_right(Client(address.format(1), "known"))
    assert sum(guess(guesses, Client(address.format(n), str(n)), 0) for n in range(99)) == 30
    assert guesses.wait(Client(address.format(1), "new"), 10) == 50
    assert guesses.wait(Client(address.format(1), "known"), 10) == 0
    for elsewhere in ("192.0.2.8", "::ffff:192.0.2.8", "2001:db8:1::1"):
        assert guesses.wait(Client(elsewhere, "new"), 10) == 0


def test_a_ticket_holds_until_its_time_is_up(monkeypatch):
    held = tickets.Tickets()
    ticket = held.issue()
    monkeypatch.setattr(tickets, "LIFETIME_SECONDS", -1)
    assert held.admit(["other cookie", ticket])
    assert not held.admit([held.issue(), "", ticket[:-1]])
