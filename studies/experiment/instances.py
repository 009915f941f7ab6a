"""The shops of an experiment, each under a name of its own."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.by_extension import read_shop
from shoptwin.formats.documents import FilePath
from shoptwin.shop.model import Shop
from shoptwin.shop.validate import validate
from shoptwin.shop.validation.size import refuse_too_large_to_search

Instance = Shop | FilePath

_SHOP_FILES = (".json", ".fjs", ".dat", ".xlsx")


def read_instances(
    sources: Instance | Iterable[Instance], *, remarks: Remarks = UNHEARD
) -> list[Shop]:
    """A folder stands for the shop files in it, unless it holds only one shop's CSV files."""
    listed = [sources] if isinstance(sources, Shop | str | os.PathLike) else sources
    shops: list[Shop] = []
    faults: list[Fault] = []
    for number, source in enumerate((one for each in listed for one in _expanded(each)), start=1):
        try:
            shops.append(_named(source, number, remarks))
            refuse_too_large_to_search(shops[-1], shops[-1].name)
        except InputError as error:
            faults += error.faults
    if faults or not shops:
        raise InputError(faults or "An experiment needs at least one instance.")
    return shops


def by_name(shops: Iterable[Shop]) -> dict[str, Shop]:
    """The same shop may be given twice; two different ones cannot share a name."""
    found: dict[str, Shop] = {}
    clashes = {shop.name: None for shop in shops if found.setdefault(shop.name, shop) != shop}
    if clashes:
        raise InputError(Fault("", f'Two different instances are named "{n}".') for n in clashes)
    return found


def _expanded(source: Instance) -> list[Instance]:
    if isinstance(source, Shop) or not os.path.isdir(source):
        return [source]
    files = [file for file in Path(source).glob("[!.~]*") if file.suffix.lower() in _SHOP_FILES]
    return [*sorted(files, key=_by_number)] or [source]


def _by_number(file: Path) -> str:
    """Puts MK06_6_5 before MK06_6_10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), file.name.lower())


def _named(source: Instance, number: int, remarks: Remarks) -> Shop:
    if isinstance(source, Shop):
        validate(source, source.name)
        return replace(source, name=source.name or f"shop {number}")
    shop = read_shop(source, remarks=remarks)
    return replace(shop, name=shop.name or Path(source).stem)
