"""The checks that follow from the fields' declarations."""

from collections.abc import Collection
from functools import cache
from typing import Any

from shoptwin.base.clock import zone_names
from shoptwin.base.errors import did_you_mean
from shoptwin.shop import fields
from shoptwin.shop.fields import Declared
from shoptwin.shop.model import Shop
from shoptwin.shop.validation.findings import Findings, Location

Names = tuple[str, ...]


@cache
def _checked(owner: Any, only: Names, but: Names) -> tuple[Declared, ...]:
    return tuple(
        field
        for field in fields.plain(owner)
        if not isinstance(field.kind, fields.Text | fields.Flag | fields.DateTime)
        and (field.name in only if only else field.name not in but)
    )


class Ranges:
    """Checks the declared fields of one shop's parts."""

    def __init__(self, shop: Shop, found: Findings) -> None:
        self._shop, self._found = shop, found
        self._ids: dict[str, Collection[str]] = {}

    def check(
        self, item: Any, at: Location, who: str = "", *, only: Names = (), but: Names = ()
    ) -> None:
        """`who` names the item, like "job J1". With `only` and `but`, fields can take turns."""
        for field in _checked(item.__class__, only, but):
            value = getattr(item, field.name)
            if value is None or value == field.default:
                continue
            # Rules and disturbances go by their keys.
            what = (
                f"the {field.noun} of {who}" if who else field.name if at else f"the {field.noun}"
            )
            self._check(field.kind, value, (*at, field.name), what, who)

    def _check(self, kind: fields.Kind, value: Any, at: Location, what: str, who: str) -> None:
        found = self._found
        match kind:
            case fields.Duration():
                found.time(at, what, value, positive=kind.positive, exact=kind.exact)
            case fields.Amount():
                found.amount(at, what, value)
            case fields.Zone():
                if value not in zone_names():
                    hint = (
                        did_you_mean(value, sorted(zone_names())) or " Write it like Europe/Berlin."
                    )
                    found.fault(at, f'there is no time zone "{value}".{hint}')
            case fields.Moment(before_zero=True):
                found.signed_time(at, what, value)
            case fields.Moment() | fields.Share():
                found.time(at, what, value)
            case fields.Whole():
                found.whole(at, what, value, kind.least, kind.most)
            case fields.Id():
                if not value.strip():
                    found.fault(at, f"{what} is empty. Name it or leave it out.")
            case fields.IdList():
                for k, name in enumerate(value):
                    found.known((*at, k), kind.of, name, self._ids_of(kind.of), who or what)
            case fields.OneOf():
                if value not in kind.values:
                    listed, hint = ", ".join(kind.values), did_you_mean(value, kind.values)
                    found.fault(at, f'{what} must be one of {listed}, not "{value}".{hint}')
            case _:
                raise TypeError(f"No range check for {kind}.")

    def _ids_of(self, noun: str) -> Collection[str]:
        if noun not in self._ids:
            self._ids[noun] = {item.id for item in getattr(self._shop, f"{noun}s")}
        return self._ids[noun]
