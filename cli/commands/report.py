"""The `report` command."""

from pathlib import Path

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options


def report(
    file: options.PlanArgument,
    out: options.Report = Path("report.html"),
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    as_json: options.Json = False,
    *,
    remarks: Remarks,
) -> None:
    """Write a plan's charts as one HTML file that works offline."""
    from shoptwin.cli.endings import conclude
    from shoptwin.cli.inputs import load_plan, pick_index
    from shoptwin.cli.targets import ensure_writable
    from shoptwin.reporting.plan_page import write_report

    ensure_writable(out, "report")
    plan = load_plan(file, shop, remarks=remarks)
    index = pick_index(plan, pick)
    write_report(plan, out, pick=index)
    conclude("The report", plan, index, out, as_json)
