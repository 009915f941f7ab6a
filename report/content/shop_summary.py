"""A shop's size."""

from dataclasses import dataclass

from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop


@dataclass(frozen=True)
class ShopSummary:
    """`operations` are those left to plan, counted for each lot."""

    orders: int
    operations: int
    machines: int
    workers: int
    agvs: int

    @property
    def counts(self) -> tuple[str, ...]:
        """Like "3 orders", for whatever the shop has."""
        numbers = {
            "order": self.orders,
            "operation": self.operations,
            "machine": self.machines,
            "worker": self.workers,
            "AGV": self.agvs,
        }
        return tuple(count(number, noun) for noun, number in numbers.items() if number)


def shop_summary(shop: Shop) -> ShopSummary:
    steps = len(compile_shop(shop).steps)
    return ShopSummary(len(shop.jobs), steps, len(shop.singles), len(shop.workers), shop.agvs)
