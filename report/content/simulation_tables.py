"""A simulation by rules in tables: its figures, and each machine, worker, AGV and tool."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from shoptwin.reporting.content.agvs import agv_use_cells
from shoptwin.reporting.content.cells import Cell, Length, Share, Table, phrase, table_of
from shoptwin.reporting.content.machines import besides_use, machine_label
from shoptwin.reporting.content.risk_table import rough_length
from shoptwin.reporting.content.simulation import figure, finish_moment, number
from shoptwin.reporting.content.use_hints import BEYOND, agv_use_hint, machine_use_hint
from shoptwin.shop.display import count, resource_label
from shoptwin.studies.simulation.result import Figures, Simulation

Writer = Callable[[float], Cell]
ALL_ALIKE = "The same in every run"


class Stated(NamedTuple):
    """One figure. `interval` is None for a single run."""

    title: str
    value: Cell
    interval: Cell


class Section(NamedTuple):
    title: str
    table: Table
    hint: str


def stated_figures(simulation: Simulation) -> dict[str, Stated]:
    """By their keys, less those that the simulation has no value for."""
    shop = simulation.shop
    length = partial(rough_length, shop)
    kinds: dict[str, tuple[str, Writer]] = {
        "makespan": ("All done", partial(finish_moment, simulation)),
        "lead_time": ("Mean lead time", length),
        "lead_time_p50": ("Half of the orders within", length),
        "lead_time_p90": ("90% of the orders within", length),
        "lead_time_p95": ("95% of the orders within", length),
        "on_time": ("Orders on time", Share),
        "late_orders": ("Late orders", number),
        "mean_tardiness": ("Mean lateness, with 0 for those on time", length),
        "throughput": ("Finished per working day", number),
        "wip": ("Mean orders on the floor", number),
        "most_wip": ("Most orders on the floor", number),
        "backlog": ("Mean backlog", number),
        "wait_for_pickup": ("Mean wait for a pick-up", length),
        "agv_use": ("Use of the AGVs", Share),
    }
    if shop.workers:
        kinds["continuous_work"] = "Longest work without a rest", length
    stated = {}
    for name, (title, write) in kinds.items():
        found = figure(simulation.figures, name)
        interval: Cell = None
        if found.low is not None and found.high is not None:
            between = phrase(write(found.low), " to ", write(found.high))
            interval = ALL_ALIKE if found.low == found.high else between
        if found.value is not None:
            stated[name] = Stated(title, write(found.value), interval)
    return stated


def figures_section(simulation: Simulation) -> Section:
    stated, runs = stated_figures(simulation), simulation.settings.runs
    table = table_of(
        {"Figure": each.title, "Value": each.value, "95% interval": each.interval}
        for each in stated.values()
    )
    hints = []
    if "lead_time" in stated:
        hints.append(
            "Lead time runs from release to finish. It, the waits, and the mean numbers of orders "
            "and lots go by the clock, so closed hours count."
        )
    if "backlog" in stated:
        hints.append(
            "The backlog is the orders that are released but not let onto the floor, as it is at "
            "its limit or they wait for components."
        )
    if runs > 1:
        hints.append(
            f"Each value is the mean of {runs:,} runs; a peak is the mean of their peaks. The "
            "interval is that of the mean, and single runs spread wider."
        )
    return Section("Figures", table, " ".join(hints))


def comparison_cells(simulation: Simulation) -> dict[str, Cell]:
    """A row that sets it beside other simulations."""
    stated = {name: each.value for name, each in stated_figures(simulation).items()}
    verdict: dict[bool | None, Cell] = {
        True: "Yes",
        False: phrase("No", tone="bad"),
        None: "Cannot tell",
    }
    return {
        "Keeps up": None if simulation.settings.days is None else verdict[simulation.keeps_up],
        "Mean lead time": stated.get("lead_time"),
        "On time": stated.get("on_time"),
        "Finished per day": stated.get("throughput"),
        "On the floor": stated.get("wip"),
    }


def resource_sections(simulation: Simulation) -> list[Section]:
    sections = (part(simulation) for part in (_machines, _workers, _agvs, _tools))
    return [
        section._replace(
            hint=" ".join(filter(None, [section.hint, *_reading(simulation, section)]))
        )
        for section in sections
        if section.table.rows
    ]


def _reading(simulation: Simulation, section: Section) -> list[str]:
    settings, hints = simulation.settings, []
    if settings.days is not None and BEYOND in section.table.header:
        hints.append(f'"{BEYOND}" is the sum over {count(settings.days, "working day")}.')
    if settings.runs > 1:
        hints.append("All are means of the runs.")
    return hints


def _machines(simulation: Simulation) -> Section:
    shop, rows = simulation.shop, []
    length = partial(rough_length, shop)
    for name, found in _busiest_first(simulation.machines):
        machine = shop.machine_by_id[name]
        rows.append(
            {"Machine": machine_label(shop, machine), "Use": _cell(found, "use", Share)}
            | _rough(besides_use(simulation, shop.members[name]))
            | {
                "Mean wait": _cell(found, "wait", length),
                "Mean queue": _cell(found, "queue", number),
                "Longest queue": _cell(found, "most_in_queue", number),
                "Mean in buffer": _cell(found, "buffer", number),
                "Most in buffer": _cell(found, "most_in_buffer", number),
                "Buffer size": None if machine.buffer is None else machine.buffer * machine.count,
            }
        )
    table, hints = table_of(rows), [machine_use_hint(simulation)]
    if "Mean queue" in table.header:
        hints.append(
            "A queue is the lots that wait for the machine, and a buffer those that lie at it, "
            "before or after their step."
        )
    if any(machine.count > 1 for machine in shop.machines):
        hints.append("A group counts as one.")
    return Section("Machines", table, " ".join(filter(None, hints)))


def _workers(simulation: Simulation) -> Section:
    shop, beyond = simulation.shop, simulation.use.workers_beyond
    length = partial(rough_length, shop)
    table = table_of(
        _rough(
            {
                "Worker": resource_label(shop, name),
                "Use": _cell(found, "use", Share),
                BEYOND: Length(shop, beyond[name], added=True) if beyond[name] else None,
                "Longest stretch": _cell(found, "longest_stretch", length),
                "Mean stretch": _cell(found, "mean_stretch", length),
            }
        )
        for name, found in _busiest_first(simulation.workers)
    )
    hint = "Use is of the hours in which a worker is in. A stretch is work without a rest."
    return Section("Workers", table, hint)


def _agvs(simulation: Simulation) -> Section:
    rows = map(_rough, agv_use_cells(simulation).values()) if simulation.shop.layout else ()
    return Section("AGVs", table_of(rows), agv_use_hint(simulation))


def _tools(simulation: Simulation) -> Section:
    table = table_of(
        {"Tool": name, "Use": _cell(found, "use", Share)}
        for name, found in _busiest_first(simulation.tools)
    )
    return Section("Tools", table, "Shares are of the shop's open hours.")


def _busiest_first(parts: dict[str, Figures]) -> list[tuple[str, Figures]]:
    return sorted(parts.items(), key=lambda pair: -(figure(pair[1], "use").value or 0))


def _cell(figures: Figures, name: str, write: Writer) -> Cell:
    value = figure(figures, name).value
    return None if value is None else write(value)


def _rough(cells: dict[str, Cell]) -> dict[str, Cell]:
    """A mean of runs has more digits than are known."""
    return {
        title: Length(cell.shop, rough_length(cell.shop, cell.time).time, cell.added)
        if isinstance(cell, Length)
        else cell
        for title, cell in cells.items()
    }
