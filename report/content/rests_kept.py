"""What keeping the rests costs in a risk study, and where they cannot be kept."""

from collections.abc import Iterator

from shoptwin.reporting.content.cells import Length, Phrase, Share, phrase
from shoptwin.reporting.content.risk_table import chance_range, rough_length
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.studies.risk import RiskStudy

_MOST_NAMED = 5


def rest_sentences(shop: Shop, study: RiskStudy) -> Iterator[Phrase]:
    limit = Length(shop, study.rest_limit or shop.rules.max_continuous_work or 0)
    if rests := study.extra_rests:
        yield phrase("Whoever would work longer than ", limit, " rests first.")
        price = phrase(f"That takes {rests.value:.1f} extra rests in the mean run")
        if (delay := study.rest_delay) and delay.low > 0:
            price = phrase(
                price, ", which ends ", rough_length(shop, delay.value), " later for them"
            )
        elif delay:
            price = phrase(price, ", at no clear cost in time")
        yield phrase(price, ".")
    if (over := study.over_limit) and (over.value or not rests):
        chance = phrase(Share(over.value), " (", chance_range(over), ").")
        yield phrase("The chance that someone works longer than ", limit, " is ", chance)
    elif over:
        yield phrase("Nobody passed the limit in any run.")
    for step, found in list(study.breaches.items())[:_MOST_NAMED]:
        yield phrase(
            f"{step} cannot pause, and outlasts it in ", Share(found.value), " of the runs."
        )
    if (more := len(study.breaches) - _MOST_NAMED) > 0:
        yield phrase(f"So can {count(more, 'more step')}.")
    if study.overtime:
        yield phrase(
            "Overtime adds up to ", rough_length(shop, study.overtime.value), " in the mean run."
        )
