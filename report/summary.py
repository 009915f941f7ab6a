"""A schedule in sentences, headline figures and tables, for the pages and the report alike."""

import math

from markupsafe import Markup

from shoptwin.planning.moves import moves
from shoptwin.reporting import wording
from shoptwin.reporting.content import late_orders, orders
from shoptwin.reporting.content.cells import Share, Table, Tone, table_of
from shoptwin.reporting.content.gaps import gap_of, gap_sentences
from shoptwin.reporting.content.lateness_advice import lateness_advice
from shoptwin.reporting.content.machines import machine_figures
from shoptwin.reporting.content.moves import move_list
from shoptwin.reporting.content.shop_summary import shop_summary
from shoptwin.reporting.content.stop_reasons import search_sentence
from shoptwin.reporting.content.use_hints import machine_use_hint
from shoptwin.reporting.markup import (
    Tile,
    hint,
    joined,
    notice,
    table,
    table_block,
    written,
)
from shoptwin.reporting.view import View, fastest_pick
from shoptwin.reporting.wording import NOTHING, amount, percent, span, when
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, resource_label
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import RunInfo
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import how_it_runs, is_unproven
from shoptwin.twin.why import Why, bottleneck_of, bottleneck_sentence

_MOST_FAULTS = 200
_MOST_MOVES = 500


def headline(view: View) -> str:
    shop, run = view.shop, view.run
    if run.makespan is None and is_unproven(run.violations):
        return "With the trips that we found, this schedule never finishes. Others may exist."
    if run.makespan is None:
        return "This schedule never finishes: its orders end up waiting for each other."
    sentence = f"Done {wording.done(shop, run.makespan)}"
    if run.makespan_with_traffic and run.traffic_delay:
        sentence += f" ({when(shop, run.makespan_with_traffic)} with AGV traffic)"
    if len(view.plan.schedules) > 1:
        behind = run.makespan - (view.plan.schedules[fastest_pick(view.plan)].makespan or 0)
        later = f"{amount(shop, behind)} later than the fastest schedule"
        sentence += f", {later if behind > 0 else 'the fastest schedule found'}"
    if shop.workers:
        longest = amount(shop, run.continuous_work or 0)
        sentence += f"; nobody works more than {longest} without {wording.rest(shop)}"
    return sentence + "."


def finish(view: View) -> str:
    """The finish time, with the one in traffic beside it."""
    run = view.run
    if run.makespan is None:
        return "Never"
    traffic = f" (with traffic: {when(view.shop, run.makespan_with_traffic)})"
    return when(view.shop, run.makespan) + (traffic if run.traffic_delay else "")


def bottleneck(shop: Shop, why: Why) -> str:
    """The twin's sentence, with its length of time in hours and minutes like all others."""
    return bottleneck_sentence(shop, bottleneck_of(why), amount)


def key_tiles(view: View) -> list[Tile]:
    shop, run = view.shop, view.run
    traffic = f"With traffic: {when(shop, run.makespan_with_traffic)}"
    figures = [
        Tile("Finish", "Never", "The orders lock each other", "bad")
        if run.makespan is None
        else Tile(
            "Finish", when(shop, run.makespan), traffic if run.traffic_delay else _size(shop)
        ),
        _late_tile(view),
        *_promise_tile(view),
    ]
    if shop.workers:
        rests = f"A rest is {amount(shop, shop.rules.min_rest)} or more"
        figures.append(Tile("Longest work without a rest", span(shop, run.continuous_work), rests))
    fails = "No trips found" if is_unproven(run.violations) else "Does not run"
    figures.append(
        Tile("Check in the twin", "Runs as planned", "A simulation kept every rule", "good")
        if run.feasible
        else Tile("Check in the twin", fails, count(len(run.violations), "fault"), "bad")
    )
    return [*figures, *_bound_tile(view)]


def _size(shop: Shop) -> str:
    return f"{count(len(shop.jobs), 'order')} on {count(len(shop.singles), 'machine')}"


def _late_tile(view: View) -> Tile:
    dated, late = sum(job.due is not None for job in view.shop.jobs), view.late
    if not dated or view.run.deadlock:
        return Tile("Late orders", NOTHING, "Some never finish" if dated else "No due dates given")
    note = f"Worst: {span(view.shop, max(late.values()))} late" if late else "All on time"
    in_traffic = sum(time > 0 for time in view.real_run.lateness.values())
    if in_traffic != len(late):
        note += f"; {in_traffic} late with traffic"
    return Tile("Late orders", f"{len(late):,} of {dated:,}", note, "bad" if late else "good")


def _promising(view: View) -> RunInfo | None:
    """Promises belong to the recommended schedule. Those from an earlier plan bind every one."""
    run = view.plan.run
    holds = run.confidence is None or view.pick == run.recommended_index
    return run if run.promises and holds else None


def _promise_tile(view: View) -> list[Tile]:
    if not (run := _promising(view)):
        return []
    shop, promises = view.shop, run.promises
    if run.confidence is None:
        kept = sum(view.run.finish.get(job, math.inf) <= date for job, date in promises.items())
        tone: Tone = "good" if kept == len(promises) else "bad"
        return [Tile("Promises kept", f"{kept:,} of {len(promises):,}", "Made earlier", tone)]
    dues = {job.id: job.due for job in shop.jobs if job.due is not None}
    after = sum(date > dues.get(job, date) for job, date in promises.items())
    note = (
        f"{count(after, 'order')} promised after the due date"
        if after
        else "None after its due date"
    )
    label = f"Last promise, {run.confidence:.0%} sure"
    return [Tile(label, when(shop, max(promises.values())), note if dues else "See Orders")]


def promises_hint(view: View) -> str:
    run = view.plan.run
    if not run.promises or run.confidence is None:
        return ""
    if not _promising(view):
        number = run.recommended_index + 1
        return f"The dates to promise belong to schedule {number}, the recommended one."
    return (
        f"Each promise holds by itself in {run.confidence:.0%} of the runs in which things slip. "
        "All of them together hold less often."
    )


def _bound_tile(view: View) -> list[Tile]:
    gap = gap_of(view.plan, "makespan", view.run.makespan)
    if gap is None or not view.run.feasible:
        return []
    if gap.closed:
        return [Tile("Could it be faster?", "No", "Proved: nothing ends sooner", "good")]
    note = f"Nothing can end before {when(view.shop, gap.bound)}"
    if gap.in_open_hours:
        note = f"In open hours; {gap.percent} by the clock. {note}"
    return [Tile("Could it be faster?", f"By {(gap.in_open_hours or gap).percent} at most", note)]


def warnings(view: View) -> Markup:
    """What the twin found wrong, and what it and the search want the reader to know."""
    run, blocks = view.run, []
    if run.deadlock:
        blocks.append(notice("The shop locks up:", run.deadlock.cycle, "bad"))
    elif run.violations:
        faults = [str(violation) for violation in run.violations[:_MOST_FAULTS]]
        if len(run.violations) > _MOST_FAULTS:
            faults.append(f"And {len(run.violations) - _MOST_FAULTS:,} more.")
        first = f" The first slip: {run.first_slip}" if run.first_slip else ""
        shown = f"The figures show the schedule as {how_it_runs(run.violations)}."
        blocks.append(notice(shown + first, faults, "bad"))
    advice = lateness_advice(view.plan, view.schedule)
    if notes := list(filter(None, dict.fromkeys((advice, *view.plan.run.notes, *run.notes)))):
        blocks.append(notice("Good to know:", notes))
    return joined(blocks)


def orders_table(view: View) -> Table:
    run = view.run
    with_traffic = run.with_traffic.finish if run.with_traffic else None
    return orders.orders_table(view.shop, run.finish, with_traffic, _promising(view))


def late_orders_table(view: View) -> Table | None:
    return late_orders.late_orders_table(view.run) if view.late and not view.run.deadlock else None


def late_orders_hint(view: View) -> str:
    return "The latest first." + " Waiting is counted in open hours." * bool(view.shop.shifts)


def moves_table(shop: Shop, before: Schedule, after: Schedule) -> Markup:
    moved = move_list(
        shop, moves(before, after, compile_shop(shop).small_shift), after, _MOST_MOVES
    )
    return hint(moved.sentence) + (table_block(moved.table) if moved.table.rows else "")


def longest_stretches(view: View) -> dict[str, float]:
    stretches = view.run.stretches
    return {
        worker: round(max((end - start for start, end in stretches.get(worker, ())), default=0), 6)
        for worker in view.shop.worker_by_id
    }


def people_table(view: View) -> Markup:
    shop, run = view.shop, view.run
    overtime = any(run.use.workers_beyond.values())
    rows = [
        [
            resource_label(shop, worker),
            span(shop, longest),
            max(0, len(run.stretches.get(worker, ())) - 1),
            percent(run.use.workers[worker]),
            *[span(shop, run.use.workers_beyond[worker])] * overtime,
        ]
        for worker, longest in longest_stretches(view).items()
    ]
    header = ["Worker", "Longest work without a rest", "Rests", "Busy", *["Overtime"] * overtime]
    return table(header, rows)


def machines_table(view: View) -> Markup:
    machines = table_of(
        {
            "Machine": each.label,
            "Busy": Share(each.use),
            **each.besides,
            "Most lots waiting": each.most_waiting,
            "Buffer size": "Unlimited" if each.buffer is None else each.buffer,
            "Size needed": each.buffer_needed,
        }
        for each in machine_figures(view.run)
    )
    return table_block(machines) + hint(machine_use_hint(view.run))


def shop_line(shop: Shop) -> str:
    counts = shop_summary(shop).counts
    return " · ".join(text.replace(" ", "\N{NO-BREAK SPACE}") for text in counts)


def search_line(view: View) -> str:
    """How the plan was made, and how good it is; nothing for a schedule from elsewhere."""
    sentences = [search_sentence(view.plan.run), *map(written, gap_sentences(view.plan))]
    return Markup(" ").join(filter(None, sentences))
