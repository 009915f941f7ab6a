"""`shoptwin layout`: a LIF or openTCS file as a track layout, with stations matched to machines."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.remarks import Remarks
from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.cli import options
from shoptwin.cli.printing.terminal import note, print_json, say_where

if TYPE_CHECKING:
    from shoptwin.layouts.site import Site
    from shoptwin.shop.model import Shop


def layout(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A VDMA LIF file, or an openTCS plant model (.xml).")
    ],
    station: Annotated[
        list[str] | None,
        Option(
            "--station",
            metavar="MACHINE=PLACE",
            help="The station or node of the file where a machine or the depot is. Repeat it.",
        ),
    ] = None,
    shop: Annotated[
        str | None,
        Option(
            "--shop", metavar="SHOP", help="Match this shop's machines by name, and use its unit."
        ),
    ] = None,
    depot: Annotated[
        str | None, Option("--depot", metavar="NAME", help="The depot's name, if not LU.")
    ] = None,
    time_unit: Annotated[
        str | None, Option("--time-unit", metavar="UNIT", help="s, min (the default), h or d.")
    ] = None,
    speed: Annotated[
        float | None, Option("--speed", metavar="M/S", help="The AGVs' top speed, in m/s.")
    ] = None,
    vehicle: Annotated[
        str | None, Option("--vehicle", metavar="NAME", help="The file's vehicle or vehicle type.")
    ] = None,
    out: options.Out = None,
    as_json: options.Json = False,
    *,
    remarks: Remarks,
) -> None:
    """Import a track network for --layout.

    With the file alone, list its stations.
    """
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.printing.layout import print_layout, print_site
    from shoptwin.cli.targets import ensure_writable
    from shoptwin.formats.by_extension import write_layout
    from shoptwin.formats.layout_json import LAYOUT_FORMAT, layout_from_dict, layout_to_dict
    from shoptwin.layouts.site import site_layout

    ensure_writable(out, "layout", file, shop)
    site, given = _read_site(file, vehicle, remarks), _pairs(station or [])
    if not (given or shop or out):
        print_site(site, as_json)
        return
    plant = load_shop(shop, remarks=remarks) if shop else None
    depot = depot or (plant.layout.depot if plant and plant.layout else "LU")
    unit = _unit(time_unit, plant)
    places = _matched(plant, depot, site, given) if plant else given
    built = site_layout(site, places, depot=depot, time_unit=unit, speed=speed, remarks=remarks)
    # Read back, so that whatever is written is sure to open.
    built = layout_from_dict(layout_to_dict(built), str(file))
    if out:
        write_layout(built, out, remarks=remarks)
    if as_json:
        print_json({"format": LAYOUT_FORMAT, **layout_to_dict(built)})
    else:
        print_layout(built, places, unit)
    if out:
        say_where("The layout, for --layout,", out, as_json)
    elif not as_json:
        note("The layout was not saved. Add --out layout.json to keep it.")


def _read_site(file: Path, vehicle: str | None, remarks: Remarks) -> Site:
    from shoptwin.formats.documents import kind_of, read_bytes, read_json, refusal
    from shoptwin.formats.records import parse
    from shoptwin.layouts.lif import LifFile, lif_site, refuse_newer_lif
    from shoptwin.layouts.opentcs import opentcs_site
    from shoptwin.shop.limits import MAX_TRACK_NODES

    if file.suffix.lower() == ".xml":
        site = opentcs_site(read_bytes(file), str(file), vehicle=vehicle, remarks=remarks)
    elif file.suffix.lower() in (".json", ".lif"):
        data = read_json(file)
        if kind_of(data) in ("shop", "plan", "layout"):
            raise refusal(file, "is a shoptwin file, which --layout takes without an import.")
        refuse_newer_lif(data, str(file))
        site = lif_site(
            parse(LifFile, data, str(file)), str(file), vehicle=vehicle, remarks=remarks
        )
    else:
        raise refusal(file, "unknown type of file. LIF is .json or .lif, and openTCS is .xml.")
    if len(site.nodes) > MAX_TRACK_NODES:
        raise refusal(file, f"has {len(site.nodes):,} nodes; the limit is {MAX_TRACK_NODES:,}.")
    return site


def _pairs(texts: list[str]) -> dict[str, str]:
    places: dict[str, str] = {}
    faults = []
    for text in texts:
        station, _, place = (part.strip() for part in text.partition("="))
        if not station or not place:
            faults.append(Fault(f"--station {text}", 'must read like M1="Working station 01".'))
        elif places.setdefault(station, place) != place:
            faults.append(Fault(f"--station {text}", f'{station} is at "{places[station]}" too.'))
    if faults:
        raise InputError(faults)
    return places


def _unit(given: str | None, shop: Shop | None) -> str:
    own = shop.time_unit if shop else None
    if given and own and given != own:
        raise InputError(f'--time-unit is "{given}", but the shop counts in "{own}".')
    unit = given or own or "min"
    if unit not in SECONDS_PER_UNIT:
        raise InputError(
            f'The time unit must be one of {", ".join(SECONDS_PER_UNIT)}, not "{unit}".'
        )
    return unit


def _matched(shop: Shop, depot: str, site: Site, given: dict[str, str]) -> dict[str, str]:
    """A machine without --station goes to the station that has its id or its name."""
    by_name = {name.casefold(): name for name in site.stations}
    names = {depot: ""} | {machine.id: machine.name for machine in shop.machines}
    causes = [
        f'"{station}" is neither a machine of the shop nor its depot.{did_you_mean(station, names)}'
        for station in given
        if station not in names
    ]
    places = {}
    for station, name in names.items():
        alike = by_name.get(station.casefold()) or by_name.get(name.casefold())
        if place := given.get(station, alike):
            places[station] = place
        else:
            causes.append(f"no station is named like {station}. Add --station {station}=PLACE.")
    if causes:
        raise InputError(Fault(site.source, cause) for cause in causes)
    return places
