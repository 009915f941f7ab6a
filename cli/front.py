"""A plan's front, for people and as JSON."""

from collections.abc import Mapping
from pathlib import Path

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.cli.output import note, say, say_where, starred, table
from shoptwin.formats.documents import Json
from shoptwin.formats.plan_json import run_to_dict
from shoptwin.shop.display import count, duration, job_label, moment, plain
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import finish_times, lateness
from shoptwin.shop.plan import Plan
from shoptwin.shop.start import operation_count

_STOPS = {
    "time limit": "ran to its time limit",
    "iterations": "ran all its iterations",
    "optimal": "stopped, as no schedule can be better",
    "interrupted": "was interrupted",
}


def describe(shop: Shop) -> str:
    """Reads like "toy: 3 jobs, 7 operations, 3 machines, 2 workers, 2 AGVs"."""
    operations = operation_count(shop)
    sizes = {
        "job": len(shop.jobs),
        "operation": operations,
        "machine": len(shop.machines),
        "worker": len(shop.workers),
        "AGV": shop.agvs,
    }
    listed = ", ".join(count(number, noun) for noun, number in sizes.items() if number)
    return f"{plain(shop.name) or 'Shop'}: {listed}"


def front_json(plan: Plan) -> Json:
    return {
        "shop": plan.shop.name,
        "time_unit": plan.shop.time_unit,
        "min_rest": plan.shop.rules.min_rest,
        "front": [_point(plan, index) for index in range(len(plan.schedules))],
        "recommended": plan.run.recommended_index + 1,
        "lower_bounds": plan.run.lower_bounds,
        "gaps": {name: gap for name, _, _, gap in _gaps(plan)},
        "run": run_to_dict(plan.run),
    }


def _point(plan: Plan, index: int) -> Json:
    shop, schedule, run = plan.shop, plan.schedules[index], None
    # Whoever pressed Ctrl-C does not want to wait for every schedule's run with traffic.
    wanted = plan.run.stop_reason != "interrupted" or index == plan.run.recommended_index
    if wanted and shop.layout and shop.layout.tracks:
        from shoptwin.twin.replay import replay

        run = replay(shop, schedule)
    return {
        "pick": index + 1,
        "makespan": schedule.makespan,
        "makespan_with_traffic": run and run.makespan_with_traffic,
        "continuous_work": schedule.continuous_work,
        "tardiness": schedule.tardiness,
        "lateness": lateness(shop, schedule),
        "notes": run.notes if run else (),
    }


def _gaps(plan: Plan) -> list[tuple[str, float, float, float]]:
    """Each objective's best value, its bound, and the share of the best that could at most go."""
    gaps = []
    for name in ("makespan", "tardiness", "continuous_work"):
        values = [value for s in plan.schedules if (value := getattr(s, name)) is not None]
        if values and (bound := plan.run.lower_bounds.get(name)) is not None:
            best = min(values)
            gaps.append((name, best, bound, round((best - bound) / best, 6) if best else 0))
    return gaps


def print_front(plan: Plan) -> None:
    shop, run = plan.shop, plan.run
    say(describe(shop))
    if run.algorithm:
        ending = _STOPS.get(run.stop_reason, f"stopped ({run.stop_reason})")
        say(f"The search ({run.algorithm}, seed {run.seed}, {run.seconds:.1f} s) {ending}.")
    say()
    points = front_json(plan)["front"]
    rows = [_row(plan, point) for point in points]
    table(list(rows[0]), [list(row.values()) for row in rows])
    say(f"\n* Recommended.{' Other commands take another with --pick.' if rows[1:] else ''}")
    if shop.workers:
        say(rest_rule(shop))
    for name, best, bound, gap in _gaps(plan):
        if shop.workers or name != "continuous_work":
            say(
                f"Best {name.replace('_', ' ')} {duration(shop, best)}, lower bound "
                f"{duration(shop, bound)}, gap {gap:.1%}."
            )
    for remark in run.notes:
        say(plain(remark))
    for remark in points[run.recommended_index]["notes"]:
        say(plain(f"Schedule {run.recommended_index + 1}: {remark}"))
    print_orders(
        shop, finish_times(shop, plan.recommended), orders_title(plan, run.recommended_index)
    )
    if plan.recommended.tardiness and run.objective != "tardiness":
        say("This search left due dates aside; --objective tardiness puts them first.")


def say_where_plan_is(out: Path | None, as_json: bool) -> None:
    if not as_json:
        say()
    if out:
        say_where("The plan", out, as_json)
    else:
        note("The plan was not saved. Add --out plan.json to keep it.")


def orders_title(plan: Plan, index: int) -> str:
    return f"Orders in schedule {index + 1}" if plan.schedules[1:] else "Orders"


def _row(plan: Plan, point: Json) -> dict[str, object]:
    shop, makespan = plan.shop, point["makespan"]
    pick = starred(point["pick"], point["pick"] == plan.run.recommended_index + 1)
    row: dict[str, object] = {"Pick": pick, "Makespan": duration(shop, makespan)}
    if shop.start:
        row["Done"] = moment(shop, makespan)
    if shop.layout and shop.layout.tracks:
        later = point["makespan_with_traffic"]
        row["With traffic"] = later and f"+{duration(shop, round(later - makespan, 2))}"
    if shop.workers:
        row["Continuous work"] = duration(shop, point["continuous_work"])
    if point["tardiness"] is not None:
        row["Tardiness"] = duration(shop, point["tardiness"])
        row["Late orders"] = sum(late > 0 for late in point["lateness"].values())
    return row


def rest_rule(shop: Shop) -> str:
    limit = shop.rules.max_continuous_work
    return (
        f"Continuous work is the longest anyone works without a rest (min_rest "
        f"{duration(shop, shop.rules.min_rest)}"
        + ("" if limit is None else f", limit {duration(shop, limit)}")
        + ")."
    )


def print_orders(shop: Shop, finish: Mapping[str, float], title: str) -> None:
    """Nothing where no order has a due date."""
    if all(job.due is None for job in shop.jobs):
        return
    rows = []
    for job in shop.jobs:
        done = finish.get(job.id)
        times = [None if time is None else moment(shop, time) for time in (job.due, done)]
        rows.append([job_label(shop, job.id), *times, _verdict(shop, job.due, done)])
    table(["Order", "Due", "Done", "Lateness"], rows, title)


def _verdict(shop: Shop, due: float | None, done: float | None) -> str | None:
    if due is None or done is None:
        return None
    late = to_time(to_ticks(done) - to_ticks(due))
    return f"{duration(shop, abs(late))} {'late' if late > 0 else 'early'}" if late else "on time"
