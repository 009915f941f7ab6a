"""The `quote` command."""

from typing import Annotated

from typer import Option

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import print_json, say, say_where
from shoptwin.shop.display import plain


def quote(
    file: options.PlanArgument,
    like: Annotated[str, Option("--like", metavar="ORDER", help="The order whose routing it has.")],
    pieces: Annotated[
        float | None, Option("--pieces", metavar="N", help="By default, as many as that order has.")
    ] = None,
    name: Annotated[str | None, Option("--name", metavar="ID", help="The new order's id.")] = None,
    release: Annotated[
        str | None, Option("--release", metavar="TIME", help="Its earliest start.")
    ] = None,
    out: options.Out = None,
    rush: Annotated[bool, Option("--rush", help="With --out, save the rushed plan.")] = False,
    pick: options.Pick = None,
    *,
    search: options.Search,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Find when a new order can be delivered, and who would pay for rushing it."""
    from shoptwin.cli.inputs import load_plan, pick_index
    from shoptwin.cli.printing.tables import print_table
    from shoptwin.cli.targets import ensure_writable, keep
    from shoptwin.formats.by_extension import write_plan
    from shoptwin.planning.quote import quote as find_quote
    from shoptwin.reporting.content.quote import payers_table, quote_sentences
    from shoptwin.service.results.quote import quote_json

    if rush and not out:
        raise InputError("--rush chooses the plan that --out saves. Give --out too.")
    ensure_writable(out, "plan", file)
    plan = load_plan(file, None, remarks=remarks)
    with progress("Quoting") as bar:
        found = find_quote(
            plan,
            like,
            pieces=pieces,
            name=name,
            release=release,
            pick=pick_index(plan, pick),
            report=bar.report,
            stop=bar.stop,
            **vars(search),
        )
        offer = found.rushed if rush else found.earliest
        keep(out, lambda path: write_plan(offer.plan, path, remarks=remarks))
    if as_json:
        print_json(quote_json(found) | {"out": out and str(out)})
    else:
        for sentence in quote_sentences(found):
            say(sentence)
        if found.payers:
            print_table(payers_table(found), "Who pays for the rush")
        for remark in found.notes:
            say(plain(remark))
    if out:
        say_where("The plan", out, as_json)
