"""A run of the twin, for people."""

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.cli.printing.shop import describe, print_orders
from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import say
from shoptwin.cli.printing.violations import objectives_text, print_violations, violations_text
from shoptwin.reporting.content.agvs import agv_table
from shoptwin.reporting.content.cells import (
    Cell,
    Length,
    Share,
    Table,
)
from shoptwin.reporting.content.machines import machine_figures
from shoptwin.reporting.content.use_hints import agv_use_hint, machine_use_hint
from shoptwin.shop.display import duration, moment, plain, resource_label
from shoptwin.shop.violation import how_it_runs
from shoptwin.twin.run import Run


def print_run(run: Run, name: str) -> None:
    shop = run.shop
    say(describe(shop))
    if not run.feasible:
        say(f"{name} {violations_text(run.violations)}:")
        print_violations(run.violations)
        if run.first_slip and run.violations[1:]:
            say(plain(f"First to slip: {run.first_slip.message}"))
    if run.makespan is not None:
        figures = objectives_text(shop, run.schedule)
        lead = f"{name} runs as planned" if run.feasible else f"As {how_it_runs(run.violations)}"
        say(f"{lead}: {figures}.")
    if run.with_traffic and not run.trace.script.unrouted:
        say("That is with traffic, on the routes that the schedule states.")
    elif run.makespan_with_traffic is not None:
        delay = duration(shop, run.traffic_delay or 0)
        say(f"With traffic it is done at {moment(shop, run.makespan_with_traffic)}, {delay} later.")
    for remark in run.notes:
        say(plain(remark))
    _print_resources(run)
    print_orders(shop, run.finish, "Orders", run.with_traffic.finish if run.with_traffic else None)


def _print_resources(run: Run) -> None:
    shop, use, figures = run.shop, run.use, machine_figures(run)
    machines: list[list[Cell]] = [
        [
            each.label,
            Share(each.use),
            *each.besides.values(),
            each.buffer,
            each.most_waiting,
            each.buffer_needed,
        ]
        for each in figures
    ]
    header = ["Machine", "Use", *figures[0].besides, "Buffer", "Most waiting", "Buffer needed"]
    print_table(Table(header, machines), "Machines")
    if hint := machine_use_hint(run):
        say(hint)
    overtime = any(use.workers_beyond.values())
    workers: list[list[Cell]] = []
    for worker, share in use.workers.items():
        spans = run.stretches.get(worker, ())
        longest = to_time(max((to_ticks(end) - to_ticks(start) for start, end in spans), default=0))
        label = resource_label(shop, worker)
        beyond = [Length(shop, use.workers_beyond[worker])] * overtime
        workers.append([label, Share(share), *beyond, len(spans), Length(shop, longest)])
    if workers:
        header = ["Worker", "Use", *["Overtime"] * overtime, "Stretches", "Longest"]
        print_table(Table(header, workers), "Workers")
    if use.agvs:
        print_table(agv_table(run), "AGVs")
        if hint := agv_use_hint(run):
            say(hint)
    if run.empty_share is not None:
        say(f"{run.empty_share:.0%} of AGV travel is empty.")
