"""A quote's dates and payers as JSON, without its plans."""

from shoptwin.formats.documents import Json
from shoptwin.planning.quote import Quote


def quote_json(quote: Quote) -> Json:
    dates = {"earliest": quote.earliest.date, "rushed": quote.rushed.date}
    return vars(quote) | dates | {"payers": [vars(payer) for payer in quote.payers]}
