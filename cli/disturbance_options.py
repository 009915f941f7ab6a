"""The flags that replace a shop's disturbances."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

from typer import Option

from shoptwin.cli.options import parse_share
from shoptwin.shop.model import Shop


def _flag(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text, rich_help_panel="Replace the disturbances")


Overtime = Annotated[
    float | None, _flag("--overtime", "TIME", "A step may be finished this long after hours.")
]


@dataclass(frozen=True)
class DisturbanceFlags:
    processing_variation: Annotated[
        str | None,
        _flag("--processing-variation", "SHARE", "Standard deviation over mean: 10% or 0.1."),
    ] = None
    travel_variation: Annotated[
        str | None, _flag("--travel-variation", "SHARE", "The same for every drive.")
    ] = None
    machine_mtbf: Annotated[
        float | None, _flag("--machine-mtbf", "TIME", "Mean processing time between failures.")
    ] = None
    machine_repair: Annotated[
        float | None, _flag("--machine-repair", "TIME", "Mean time to repair a machine.")
    ] = None
    agv_mtbf: Annotated[
        float | None, _flag("--agv-mtbf", "TIME", "Mean driving time between failures.")
    ] = None
    agv_repair: Annotated[
        float | None, _flag("--agv-repair", "TIME", "Mean time to repair an AGV.")
    ] = None

    def given(self) -> dict[str, float]:
        """By the shop's own keys."""
        return {
            key: parse_share(flag_of(key), value) if isinstance(value, str) else value
            for key, value in vars(self).items()
            if value is not None
        }


def flag_of(key: str) -> str:
    return "--" + key.replace("_", "-")


def with_overtime(shop: Shop, overtime: float | None) -> Shop:
    if overtime is None:
        return shop
    return replace(shop, rules=replace(shop.rules, overtime=overtime))
