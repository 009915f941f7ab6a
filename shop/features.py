"""Which of the model's features a shop uses, so that an algorithm can refuse what it lacks."""

from collections.abc import Callable, Collection

from shoptwin.base.errors import InputError
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.model import Shop
from shoptwin.shop.start import lot_sizes

_TESTS: dict[str, Callable[[Shop], object]] = {
    "workers": lambda shop: shop.workers,
    "per-worker times": lambda shop: any(
        option.worker is not None
        for job in shop.jobs
        for operation in job.operations
        for option in operation.options
    ),
    "transport": lambda shop: shop.layout,
    "calendars": lambda shop: not Calendars(shop).always_open,
    "set-ups": lambda shop: any(setup.time for setup in shop.setups),
    "lots": lambda shop: any(len(lot_sizes(shop, job)) > 1 for job in shop.jobs),
    "releases": lambda shop: any(job.release for job in shop.jobs),
    "due dates": lambda shop: any(job.due is not None for job in shop.jobs),
    "loading times": lambda shop: shop.layout and (shop.rules.load_time or shop.rules.unload_time),
    "return to depot": lambda shop: shop.layout and shop.rules.return_to_depot,
    "work limit": lambda shop: shop.workers and shop.rules.max_continuous_work is not None,
    "buffers": lambda shop: any(machine.buffer is not None for machine in shop.machines),
    "progress": lambda shop: shop.progress,
}
FEATURES = tuple(_TESTS)


def features_of(shop: Shop) -> tuple[str, ...]:
    """The features that bear on this shop's schedules. Unpausable steps count as calendars."""
    return tuple(name for name, uses in _TESTS.items() if uses(shop))


def refuse_unsupported(shop: Shop, algorithm: str, supported: Collection[str]) -> None:
    if unknown := set(supported) - set(FEATURES):
        raise ValueError(f"Not features: {sorted(unknown)}")
    if lacking := [name for name in features_of(shop) if name not in supported]:
        raise InputError(
            f"The algorithm {algorithm} cannot handle {', '.join(lacking)}, which this shop uses. "
            "The default algorithm, modgwo, can."
        )
