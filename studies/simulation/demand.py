"""From what a user asks for to a stream of orders."""

import math

from shoptwin.base.errors import InputError
from shoptwin.shop.display import count
from shoptwin.twin.running.open_clock import usual_day
from shoptwin.twin.running.stream import Book, Stream

MAX_DAYS = 20_000
# In one run, which then takes some minutes and a gigabyte or two.
_MOST_STEPS = 10_000_000
# The warm-up lasts this share of the days, and at least so many times an order's way through the
# empty shop.
_WARM_UP_SHARE, _WARM_UP_WAYS = 0.25, 10
# A short one also waits for so many orders, enough at a load of 0.9, but at most doubles the run.
_WARM_UP_ORDERS = 160


def stream_of(
    book: Book, days: int, warm_up: int | None, orders_per_day: float | None, demand: float | None
) -> tuple[Stream, list[str]]:
    """With notes on how it was arrived at."""
    shop, notes = book.shop, []
    if not shop.jobs:
        raise InputError("A stream copies the orders in the book, and this shop has none.")
    day = usual_day(shop)
    if orders_per_day is None:
        if (found := book.rate()) is None:
            raise InputError(
                "The order book has no rate of its own, as most orders are released at once and "
                "none is due later. Say how many orders arrive a day."
            )
        own = found[0] * day
        orders_per_day = own * (1 if demand is None else demand)
        notes.append(f"By its {found[1]}, the book's own rate is {own:,.3g} orders a working day.")
    if warm_up is None:
        ways, filling = _WARM_UP_WAYS * book.mean_work() / day, _WARM_UP_ORDERS / orders_per_day
        warm_up = math.ceil(max(_WARM_UP_SHARE * days, ways, min(days, filling)))
    if (steps := (days + warm_up) * orders_per_day * book.mean_steps()) > _MOST_STEPS:
        raise InputError(
            f"{count(days, 'day')} and {warm_up:,} of warm-up, at {orders_per_day:,.3g} orders a "
            f"day, make about {steps:,.0f} steps a run; the limit is {_MOST_STEPS:,}."
        )
    if (size := sum(len(each.jobs) for each in book.patterns) / len(book.patterns)) > 1:
        notes.append(
            f"With their components, {orders_per_day * size:,.3g} orders arrive a day. The "
            "figures count each component as an order."
        )
    if shop.time_unit is None:
        notes.append("The shop names no time unit, so a day is taken to last 1,440 of its units.")
    return Stream(days, warm_up, orders_per_day), notes
