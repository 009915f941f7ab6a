"""What several commands say of a shop: its size, its rest rule and its orders."""

from collections.abc import Mapping

from shoptwin.cli.printing.tables import print_table
from shoptwin.reporting.content.orders import orders_table
from shoptwin.reporting.content.shop_summary import shop_summary
from shoptwin.shop.display import duration, plain
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import RunInfo


def describe(shop: Shop) -> str:
    """Reads like "toy: 3 orders, 7 operations, 3 machines, 2 workers, 2 AGVs"."""
    return f"{plain(shop.name) or 'Shop'}: {', '.join(shop_summary(shop).counts)}"


def rest_rule(shop: Shop, column: str = "Continuous work") -> str:
    limit = shop.rules.max_continuous_work
    return (
        f"{column} is the longest anyone works without a rest (min_rest "
        f"{duration(shop, shop.rules.min_rest)}"
        + ("" if limit is None else f", limit {duration(shop, limit)}")
        + ")."
    )


def print_orders(
    shop: Shop,
    finish: Mapping[str, float],
    title: str,
    with_traffic: Mapping[str, float] | None = None,
    run: RunInfo | None = None,
) -> None:
    """Nothing where no order has a due date or a promise."""
    if any(job.due is not None for job in shop.jobs) or (run and run.promises):
        print_table(orders_table(shop, finish, with_traffic, run), title)
