"""A simulation by rules in sentences: what was run, what came of it, and how sure that is."""

from statistics import fmean

from shoptwin.reporting.content.cells import Cell, Moment, Phrase, Rounded, Share, phrase
from shoptwin.reporting.content.risk_table import rough_length, rough_moment
from shoptwin.reporting.content.rule_names import AGV_RULES, RULES
from shoptwin.shop.display import count, duration, resource_label
from shoptwin.shop.model import Disturbances, Shop
from shoptwin.studies.risk import is_disturbed
from shoptwin.studies.simulation.result import Bottleneck, Figure, Figures, Simulation
from shoptwin.twin.running.stream import Book

# From this use on, a resource has next to nothing to spare.
_FULL = 0.95
_MOST_NAMED = 8
_TO_TRY = {
    "machine": "Try more hours or another machine there, or fewer orders.",
    "workers": "Try more people or more hours, or fewer orders.",
    "AGVs": "Try more AGVs or another AGV rule, or fewer orders.",
    "tool": "Try another such tool, or fewer orders.",
    "wip": "Try a higher limit.",
    "buffers": "Try larger buffers, or a limit on the orders on the floor.",
}


def figure(figures: Figures, name: str) -> Figure:
    return figures.get(name, Figure(None))


def number(value: float) -> Rounded:
    """Of orders or lots, to about three digits."""
    if value == int(value) or value >= 100:
        return Rounded(value, 0)
    return Rounded(value, 1 if value >= 10 else 2 if value >= 0.1 else 3)


def _spoken(value: float) -> float:
    """As `number`, with no zeros at the end."""
    return float(round(value, number(value).decimals))


def finish_moment(simulation: Simulation, time: float) -> Moment:
    """Exact for an undisturbed run, so that it reads as in that run's plan."""
    shop = simulation.shop
    return rough_moment(shop, time) if simulation.settings.disturbed else Moment(shop, time)


def arrivals(simulation: Simulation) -> float:
    """A working day's, counted as the figures count orders: each component is one."""
    rate, shop = simulation.settings.orders_per_day or 0, simulation.shop
    if not any(job.after for job in shop.jobs):
        return rate
    return rate * fmean(len(pattern.jobs) for pattern in Book(shop).patterns)


def headline(simulation: Simulation) -> Phrase:
    if simulation.settings.days is None:
        return _of_book(simulation)
    rate = arrivals(simulation)
    stream = phrase(_spoken(rate), " order" if rate == 1 else " orders", " a working day")
    if rate != simulation.settings.orders_per_day:
        stream = phrase(stream, ", components included")
    if simulation.keeps_up is None:
        these = "This run" if simulation.settings.runs == 1 else "These runs"
        told = f"{these} cannot tell whether the shop keeps up with "
        return phrase(told, stream, ". More days or runs would.")
    if simulation.keeps_up:
        return phrase("The shop keeps up with ", stream, _lead_time_and_lateness(simulation), ".")
    finished = _spoken(figure(simulation.figures, "throughput").value or 0)
    return phrase("The shop cannot keep up with ", stream, ": it finishes ", finished, ".")


def _of_book(simulation: Simulation) -> Phrase:
    shop, is_one = simulation.shop, simulation.settings.runs == 1
    done = "all is done " + ("by " if shop.start else "after " if shop.time_unit else "at time ")
    end = finish_moment(simulation, simulation.makespan or 0)
    lead = "By these rules " if is_one else "In the mean of the runs, "
    late = figure(simulation.figures, "late_orders").value
    if late is None:
        return phrase(lead, done, end, ".")
    if not late:
        return phrase(lead, done, end, ", and no order is late.")
    verb = " order is late." if late == 1 else " orders are late."
    return phrase(lead, done, end, ", and ", _spoken(late), verb)


def _lead_time_and_lateness(simulation: Simulation) -> Cell:
    lead_time = figure(simulation.figures, "lead_time").value
    if lead_time is None:
        return ", but so few came that none was finished"
    on_time = figure(simulation.figures, "on_time").value
    taken = phrase(". An order takes ", rough_length(simulation.shop, lead_time), " on average")
    return taken if on_time is None else phrase(taken, ", and ", Share(on_time), " are on time")


def bottleneck_sentence(simulation: Simulation) -> Phrase | None:
    """Only in a shop that cannot keep up is the busiest resource known to hold it back."""
    found = simulation.bottleneck
    if found is None:
        return None
    what: Cell = _named(simulation, found)
    if found.use is not None:
        repairs = " or under repair" * _has_repairs(simulation, found)
        what = phrase(what, f", occupied{repairs} for ", Share(found.use), " of the hours")
    if simulation.keeps_up is False:
        return phrase("The bottleneck is ", what, ". ", _TO_TRY[found.kind])
    return phrase("The busiest is ", what, ".")


def _named(simulation: Simulation, found: Bottleneck) -> str:
    shop, name = simulation.shop, found.name or ""
    match found.kind:
        case "machine":
            return f"machine {resource_label(shop, name)}"
        case "workers":
            crew = "the workers, above all " if simulation.keeps_up is False else "worker "
            return crew + resource_label(shop, name)
        case "AGVs":
            return f"the fleet of {count(shop.agvs, 'AGV')}"
        case "tool":
            return f"tool {name}"
        case "wip":
            return f"the limit of {count(simulation.settings.wip or 0, 'order')} on the floor"
    return "most likely the room in the buffers"


def _has_repairs(simulation: Simulation, found: Bottleneck) -> bool:
    use = simulation.use
    if found.kind == "machine":
        return any(use.machine_repairs[m] for m in simulation.shop.members[found.name or ""])
    return found.kind == "AGVs" and any(use.agv_repairs.values())


def doubts(simulation: Simulation) -> list[str]:
    """What the figures leave out or cannot show, before the simulation's own notes."""
    if simulation.keeps_up is False:
        growing = (
            "The figures have no lead times, lateness, waits or queues: with unfinished orders "
            "piling up, their means depend on how long the run lasts."
        )
        return [*_also_full(simulation), growing]
    if simulation.keeps_up is None and simulation.settings.days is not None:
        return ["Lead times and queues may still be growing, so a longer run may show worse ones."]
    return []


def _also_full(simulation: Simulation) -> list[str]:
    """More of the bottleneck alone gains little while these have nothing to spare."""
    parts = {
        "machine": simulation.machines,
        "workers": simulation.workers,
        "tool": simulation.tools,
    }
    uses: dict[tuple[str, str | None], Figure] = {
        (kind, name): figure(figures, "use")
        for kind, part in parts.items()
        for name, figures in part.items()
    }
    uses["AGVs", None] = figure(simulation.figures, "agv_use")
    if found := simulation.bottleneck:
        uses.pop((found.kind, found.name), None)
    full = [key for key, use in uses.items() if (use.value or 0) >= _FULL]
    names = [f"{kind} {name}" if name else "the AGVs" for kind, name in full if kind != "workers"]
    if workers := sum(kind == "workers" for kind, _ in full):
        names.insert(0, count(workers, "worker"))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED:,} more"]
    said = f"Also occupied {_FULL:.0%} of the hours or more, and so perhaps the next limit"
    return [f"{said}: {', '.join(names)}."] if names else []


def what_was_run(simulation: Simulation) -> str:
    settings, shop = simulation.settings, simulation.shop
    if settings.days is not None:
        warm_up = (
            f"after {settings.warm_up:,} of warm-up" if settings.warm_up else "with no warm-up"
        )
        orders = f"A stream of orders for {count(settings.days, 'working day')}, {warm_up}"
    elif shop.progress and shop.progress.operations:
        orders = "What is left of the order book"
    else:
        orders = "The order book"
    rules = f"Machines go by {_rule(settings.rule, RULES)}"
    if settings.agv_rule:
        rules += f", and AGVs by {_rule(settings.agv_rule, AGV_RULES)}"
    if settings.wip:
        rules += f", with at most {count(settings.wip, 'order')} on the floor"
    runs = count(settings.runs, "run") + " with disturbances" * _met_disturbances(simulation)
    has_chance = settings.days is not None or _met_disturbances(simulation)
    return f"{orders}: {runs}{f', seed {settings.seed}' * has_chance}. {rules}."


def settings_line(simulation: Simulation) -> str:
    """Short, and with all that tells one simulation of a shop from another."""
    settings, shop = simulation.settings, simulation.shop
    parts = ["Order book"]
    if settings.days is not None:
        rate = f"{settings.orders_per_day or 0:,.4g} a day"
        rate += " plus components" * (arrivals(simulation) != settings.orders_per_day)
        parts = [f"{count(settings.days, 'day')} (+{settings.warm_up}) at {rate}"]
    parts.append(settings.rule)
    if settings.agv_rule:
        parts.append(f"{count(shop.agvs, 'AGV')} by {settings.agv_rule}")
    if settings.wip:
        parts.append(f"at most {settings.wip:,} on the floor")
    if shop.workers:
        limit = shop.rules.max_continuous_work
        work = "" if limit is None else f" after {duration(shop, limit)}"
        parts.append(f"rest {duration(shop, shop.rules.min_rest)}{work}")
    parts.append(count(settings.runs, "run"))
    if _met_disturbances(simulation):
        parts += _disturbances(shop, shop.disturbances) or ["breakdowns"]
    if settings.disturbed and shop.rules.overtime:
        parts.append(f"overtime {duration(shop, shop.rules.overtime)}")
    if settings.seed:
        parts.append(f"seed {settings.seed}")
    return " · ".join(parts)


def _disturbances(shop: Shop, usual: Disturbances) -> list[str]:
    varied = (("steps", usual.processing_variation), ("drives", usual.travel_variation))
    failing = (
        ("machines", usual.machine_mtbf, usual.machine_repair),
        ("AGVs", usual.agv_mtbf, usual.agv_repair),
    )
    return [f"{what} vary {100 * share:g}%" for what, share in varied if share] + [
        f"{what} down {duration(shop, repair)} per {duration(shop, mtbf)}"
        for what, mtbf, repair in failing
        if mtbf and repair
    ]


def _met_disturbances(simulation: Simulation) -> bool:
    return simulation.settings.disturbed and is_disturbed(simulation.shop)


def _rule(name: str, meanings: dict[str, str]) -> str:
    return f"{name} ({meanings[name]})" if name in meanings else name
