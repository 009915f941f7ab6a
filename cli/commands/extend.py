"""The `extend` command."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.terminal import print_json, say


def extend(
    source: Annotated[
        Path, Argument(metavar="SHOP", help="A shop without workers, or a folder of mk01 to mk15.")
    ],
    agvs: Annotated[
        int | None,
        Option("--agvs", metavar="N", min=1, help="This fleet only, not the paper's three."),
    ] = None,
    seed: options.Seed = 0,
    out: Annotated[
        Path, Option("--out", metavar="FOLDER", help="Where to write; for one shop, also a file.")
    ] = Path("instances"),
    as_json: options.Json = False,
    *,
    remarks: Remarks,
) -> None:
    """Add workers and AGVs to a benchmark by the paper's recipe."""
    from shoptwin.cli.printing.tables import print_table
    from shoptwin.cli.targets import ensure_folder, ensure_replaceable
    from shoptwin.formats.by_extension import extension, read_shop, write_shop
    from shoptwin.formats.documents import refusal
    from shoptwin.reporting.content.cells import Table
    from shoptwin.shop import extend as recipe
    from shoptwin.shop.display import count
    from shoptwin.shop.validate import validate

    files = recipe.brandimarte_files(source, remarks=remarks) if source.is_dir() else [source]
    bases = [replace(read_shop(file, remarks=remarks), name=file.stem) for file in files]
    shops = [shop for base in bases for shop in recipe.extend(base, agvs=agvs, seed=seed)]
    for shop in shops:
        validate(shop, shop.name)
    if not extension(out):
        ensure_folder(out)
        paths = [out / f"{shop.name}.json" for shop in shops]
    elif len(shops) == 1:
        paths = [out]
    else:
        raise refusal(out, f"cannot hold {len(shops)} shops. Name a folder.")
    for path in paths:
        ensure_replaceable(path, "shop", *files)
    for shop, path in zip(shops, paths, strict=True):
        write_shop(shop, path, remarks=remarks)
    headers = ("name", "jobs", "machines", "workers", "agvs", "file")
    rows = [
        (shop.name, len(shop.jobs), len(shop.machines), len(shop.workers), shop.agvs, str(path))
        for shop, path in zip(shops, paths, strict=True)
    ]
    if as_json:
        print_json({"instances": [dict(zip(headers, row, strict=True)) for row in rows]})
        return
    print_table(Table(("Instance", "Jobs", "Machines", "Workers", "AGVs", "File"), rows))
    say(f"\nWrote {count(len(shops), 'instance')}.")
