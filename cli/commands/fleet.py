"""The `fleet` command."""

import re
from typing import Annotated

import typer

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.cli import options, study_options
from shoptwin.cli.printing.terminal import say_where
from shoptwin.shop.display import parse_moment
from shoptwin.shop.limits import MAX_AGVS

Sizes = Annotated[
    str, typer.Option("--agvs", metavar="SIZES", help="The fleet sizes to try: 1-6, or 2,4,8.")
]
Tolerance = Annotated[
    str,
    typer.Option(
        "--tolerance",
        metavar="SHARE",
        help="How far behind the best will do, in open hours: 2% or 0.02.",
    ),
]
Target = Annotated[
    str | None,
    typer.Option("--target", metavar="TIME", help="Recommend the smallest fleet done by then."),
]


def fleet(
    shop: options.ShopArgument,
    agvs: Sizes = "1-6",
    tolerance: Tolerance = "2%",
    target: Target = None,
    out: options.Out = None,
    *,
    objective: options.Compared = None,
    confidence: options.Confidence = None,
    runs: study_options.Study,
    overrides: options.OverridesButAgvs,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Find how many AGVs the shop needs.

    The shop is planned anew for each fleet size and seed, each time with the whole budget.
    """
    from shoptwin.cli.endings import deliver
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.printing.studies import print_fleets
    from shoptwin.cli.targets import ensure_writable
    from shoptwin.studies.fleet import fleet as run_fleet

    sizes, share = parse_sizes(agvs), options.parse_share("--tolerance", tolerance, below=1)
    ensure_writable(out, "fleet", shop, overrides.layout)
    loaded = load_shop(shop, agvs=max(sizes), remarks=remarks, **vars(overrides))
    with study_options.study_progress("Fleet study") as watching:
        study = run_fleet(
            loaded,
            sizes,
            tolerance=share,
            objective=objective,
            confidence=options.parse_confidence(confidence),
            target=None if target is None else parse_moment(loaded, target),
            remarks=remarks,
            **runs.keywords(),
            **watching,
        )
    deliver(study, out, as_json, remarks)
    if not as_json:
        print_fleets(loaded, study)
    if out:
        say_where("The study", out, as_json)
    if study.recommended is None:
        raise typer.Exit(1)


def parse_sizes(text: str) -> list[int]:
    sizes: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[-–]\s*([0-9]{1,9})\s*)?", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= MAX_AGVS:
            raise InputError(
                f'--agvs "{text}": give sizes from 1 to {MAX_AGVS}, as a rising range like 1-6 '
                "or a list like 2,4,8."
            )
        sizes += range(first, last + 1)
    return sorted(set(sizes))
