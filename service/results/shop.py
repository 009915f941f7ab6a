"""A valid shop's size, load and shortcuts as JSON."""

from collections.abc import Sequence
from dataclasses import asdict

from shoptwin.formats.documents import Json
from shoptwin.formats.tables.shops.account import TableAccount
from shoptwin.layouts.shortcuts import shortcuts
from shoptwin.reporting.content.load import load_of
from shoptwin.reporting.content.shop_summary import shop_summary
from shoptwin.shop.features import features_of
from shoptwin.shop.model import Shop


def shop_json(shop: Shop, accounts: Sequence[TableAccount]) -> Json:
    size, load = shop_summary(shop), load_of(shop)
    return {
        "valid": True,
        "shop": shop.name,
        "jobs": size.orders,
        "operations": size.operations,
        "machines": size.machines,
        "workers": size.workers,
        "agvs": size.agvs,
        "features": features_of(shop),
        "tables": list(map(asdict, accounts)),
        "hours_of_work": load.hours,
        "load_until": load.until,
        "load": list(map(asdict, load.machines)),
        "shortcuts": [
            {
                "from": s.origin,
                "to": s.destination,
                "time": s.direct,
                "shortest": s.shortest,
            }
            for s in (shortcuts(shop.layout) if shop.layout else ())
        ],
    }
