"""What `layout` prints: a file's stations, or the travel times between them."""

from dataclasses import astuple

from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import print_json, say
from shoptwin.layouts.drawing import place_of
from shoptwin.layouts.layout import Layout
from shoptwin.layouts.site import Site
from shoptwin.reporting.content.cells import (
    Cell,
    Table,
)
from shoptwin.shop.display import count, plain

_MOST_COLUMNS = 12


def print_site(site: Site, as_json: bool) -> None:
    if as_json:
        print_json({"stations": site.stations, "nodes": [node.id for node in site.nodes]})
        return
    say(plain(f"{site.source} has {count(len(site.nodes), 'node')}."))
    if site.stations:
        rows = [(name, ", ".join(nodes) or None) for name, nodes in site.stations.items()]
        print_table(Table(("Station", "Nodes"), rows), "Its stations")
    else:
        nodes = list(map(astuple, site.nodes))
        print_table(Table(("Node", "x", "y"), nodes), "It has no stations; nodes do too")
    say('\nSay where the depot and each machine is: --station LU="PLACE" --station M1="PLACE"')


def print_layout(built: Layout, places: dict[str, str], unit: str) -> None:
    shown = built.stations[: _MOST_COLUMNS if len(built.stations) <= _MOST_COLUMNS else 1]
    header = ("Station", "Place", "Node", *(f"to {name}" for name in shown))
    rows: list[list[Cell]] = [
        [name, places[name], place_of(built, name), *(round(t, 2) for t in row[: len(shown)])]
        for name, row in zip(built.stations, built.travel, strict=True)
    ]
    print_table(Table(header, rows), f"Free-flow travel times, in {unit}")
