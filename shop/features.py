"""Which of the model's features a shop uses, so that an algorithm can refuse what it lacks.

Each field names its feature where it is declared, and a shop that sets the field has it.
"""

from collections.abc import Callable, Collection

from shoptwin.base.errors import InputError
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.fields import declared_within, in_use
from shoptwin.shop.model import Shop
from shoptwin.shop.start import lot_sizes

_DEFAULT_ALGORITHM = "modgwo"
# Some fields do nothing alone. A shop that sets them has the feature only if this holds too.
_ONLY_IF: dict[str, Callable[[Shop], object]] = {
    "workers": lambda shop: shop.workers,
    "transport": lambda shop: shop.layout,
    "calendars": lambda shop: not compile_shop(shop).calendars.always_open,
    "set-ups": lambda shop: any(setup.time for setup in shop.setups),
    "lots": lambda shop: any(len(lot_sizes(shop, job)) > 1 for job in shop.jobs),
    "loading times": lambda shop: shop.layout,
    "return to depot": lambda shop: shop.layout,
    "work limit": lambda shop: shop.workers,
    "releases": lambda shop: any(job.release > 0 for job in shop.jobs),
    "unattended time": lambda shop: shop.workers,
    "tools": lambda shop: compile_shop(shop).tools,
    "weights": lambda shop: compile_shop(shop).weighted,
    "handover": lambda shop: compile_shop(shop).handover,
    "pins": lambda shop: compile_shop(shop).pins,
}
# The order in which messages name features. Others follow in the order of the model.
_FIRST = (
    *("workers", "per-worker times", "transport", "calendars", "set-ups", "lots", "releases"),
    *("due dates", "loading times", "return to depot", "work limit", "buffers", "progress"),
)
_DECLARED = (field.feature for field in declared_within(Shop) if field.feature)
FEATURES = tuple(dict.fromkeys([*_FIRST, *_DECLARED, "pins"]))


def features_of(shop: Shop) -> tuple[str, ...]:
    """The features that bear on this shop's schedules. Unpausable steps count as calendars."""
    named = {field.feature for field in in_use(shop)}
    if shop.progress:
        # It can split an order that the fields do not.
        named |= {"lots", "pins"}
    return tuple(
        name
        for name in FEATURES
        if name in named and (name not in _ONLY_IF or _ONLY_IF[name](shop))
    )


def refuse_unsupported(shop: Shop, algorithm: str, supported: Collection[str]) -> None:
    if unknown := set(supported) - set(FEATURES):
        raise ValueError(f"Not features: {sorted(unknown)}")
    if lacking := [name for name in features_of(shop) if name not in supported]:
        cause = (
            f"The algorithm {algorithm} cannot handle {', '.join(lacking)}, which this shop uses."
        )
        if algorithm != _DEFAULT_ALGORITHM:
            cause += f" The default algorithm, {_DEFAULT_ALGORITHM}, can."
        raise InputError(cause)
