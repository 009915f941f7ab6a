"""What a quote says."""

from shoptwin.planning.quote import Quote
from shoptwin.reporting.content.cells import Cell, Length, Moment, Phrase, Table, phrase
from shoptwin.shop.display import count, job_label
from shoptwin.studies.outcome import difference


def quote_sentences(quote: Quote) -> list[Phrase]:
    shop, earliest, rushed = quote.earliest.plan.shop, quote.earliest.date, quote.rushed.date
    order = f"{quote.job} ({quote.pieces:g} like {quote.like})"
    first = phrase(
        f"{order} can be done by ", Moment(shop, earliest), ", with no other order made late."
    )
    if not quote.payers:
        return [first, phrase("No earlier date was found by rushing it.")]
    sooner = Length(shop, difference(earliest, rushed))
    cost = f" sooner. {count(len(quote.payers), 'order')} would pay for that."
    return [first, phrase("Rushed, it can be done by ", Moment(shop, rushed), ", ", sooner, cost)]


def payers_table(quote: Quote) -> Table:
    shop = quote.rushed.plan.shop
    rows: list[list[Cell]] = [
        [
            job_label(shop, each.job),
            *(Moment(shop, time) for time in (each.due, each.before, each.after)),
            Length(shop, difference(each.after, each.due)),
        ]
        for each in quote.payers
    ]
    return Table(["Order", "Due or promised", "Done as planned", "Done if rushed", "Late by"], rows)
