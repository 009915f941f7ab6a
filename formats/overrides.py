"""A shop with some of its settings replaced, as the command line's flags do."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.by_extension import read_layout, read_shop
from shoptwin.formats.documents import FilePath
from shoptwin.formats.mapping import TableMapping
from shoptwin.layouts.layout import Layout
from shoptwin.shop.model import Shop
from shoptwin.shop.validate import UnworkableError, validate


def with_overrides(
    shop: Shop,
    *,
    agvs: int | None = None,
    layout: Layout | str | None = None,
    min_rest: float | None = None,
    max_continuous_work: float | None = None,
    shortest_routes: bool = False,
    remarks: Remarks = UNHEARD,
) -> Shop:
    """The changed shop, well formed. Whether its steps can be done is left for a search to say."""
    floor = (
        read_layout(layout, remarks=remarks) if isinstance(layout, str) else layout or shop.layout
    )
    if floor and not shop.layout and agvs is None:
        raise InputError("This shop has no AGVs. With a layout, say how many (--agvs).")
    if agvs and not floor:
        raise InputError("This shop has no layout for AGVs to drive on. Give it one (--layout).")
    if shortest_routes:
        if floor is None:
            raise InputError("This shop has no layout, so there are no routes to shorten.")
        floor = replace(floor, shortest_routes=True)
    rules = shop.rules
    if min_rest is not None:
        rules = replace(rules, min_rest=min_rest)
    if max_continuous_work is not None:
        if not shop.workers:
            raise InputError("This shop has no workers, so a work limit would do nothing.")
        rules = replace(rules, max_continuous_work=max_continuous_work)
    changed = replace(shop if agvs is None else shop.with_fleet(agvs), layout=floor, rules=rules)
    if changed == shop:
        return shop
    with suppress(UnworkableError):
        validate(changed, place=lambda _: "")
    return changed


def read_with_overrides(
    source: FilePath,
    mapping: TableMapping | None = None,
    tell: Any = None,
    *,
    workable: bool = True,
    remarks: Remarks = UNHEARD,
    **overrides: Any,
) -> Shop:
    """Read a shop and change it. Only the changed shop has to be `workable`, if any."""
    try:
        shop = read_shop(source, mapping, tell, remarks=remarks)
    except UnworkableError as error:
        shop = error.shop
        if workable and with_overrides(shop, remarks=remarks, **overrides) is shop:
            raise
    changed = with_overrides(shop, remarks=remarks, **overrides)
    if workable and changed is not shop:
        validate(changed, str(source))
    return changed
