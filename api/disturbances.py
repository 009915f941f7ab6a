"""The disturbances that a caller gives as a dict."""

from collections.abc import Mapping
from dataclasses import asdict

from shoptwin.formats.records import parse
from shoptwin.formats.shop_json import DisturbancesRecord
from shoptwin.shop.model import Disturbances, Shop


def disturbances_with(shop: Shop, given: Mapping[str, float]) -> Disturbances:
    """The shop's own, with some replaced."""
    record = parse(DisturbancesRecord, asdict(shop.disturbances) | dict(given), "disturbances")
    return Disturbances(**vars(record))
