"""A shop run by rules: the newest simulation or an earlier one, and the form for the next."""

from itertools import starmap

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import chart, fault_notice, faults_shown, heading, show
from shoptwin.dashboard.app.screens import data, welcome
from shoptwin.dashboard.app.screens.simulate_form import show_form
from shoptwin.reporting.content.cells import Cell, phrase, table_of
from shoptwin.reporting.content.simulation import (
    bottleneck_sentence,
    doubts,
    headline,
    what_was_run,
)
from shoptwin.reporting.content.simulation_tables import (
    ALL_ALIKE,
    Section,
    figures_section,
    resource_sections,
    stated_figures,
)
from shoptwin.reporting.figures.curves import curve_charts, curves_hint
from shoptwin.reporting.figures.shares import agv_bars
from shoptwin.reporting.markup import Tile, answer, hint, notice, table_block, tiles, written
from shoptwin.service import library
from shoptwin.service.simulations import Listed, simulations_of
from shoptwin.studies.simulation.result import Simulation

_QUESTION = "How does the shop do with no plan, when foremen and AGVs go by simple rules?"
# The first of these that a simulation has become its tiles.
_TILES = (
    "lead_time",
    "lead_time_p90",
    "on_time",
    "throughput",
    "wip",
    "agv_use",
    "continuous_work",
)
_MOST_TILES = 5


def show_page() -> None:
    workspace = session.workspace()
    if not session.choice().plan and not workspace.files("shop"):
        _show_examples()
        return
    chosen = None
    left, right = st.columns([1, 2])
    with left, faults_shown("This shop cannot be opened."):
        chosen = data.choose_shop()
    if chosen is None:
        return
    shop, title = chosen
    key = library.fingerprint(shop)
    listed, errors = simulations_of(workspace, key)
    with right:
        name = _chosen_simulation(listed)
    # Always there, so that the form keeps its place, and with it what was typed.
    with st.container():
        show(*(fault_notice(error, "A simulation cannot be opened.") for error in errors))
        show("" if name else answer(_QUESTION, "Simulate"))
    # A new key for each result, so that the form closes and lets it be seen.
    with st.expander("New simulation", expanded=not name, key=f"new simulation {len(listed)}"):
        show_form(shop, title, key)
    if name:
        with st.container(key="simulation"), faults_shown("This simulation cannot be opened."):
            _show_simulation(library.load_simulation(workspace, name))
    if len(listed) > 1:
        heading(
            "All simulations of this shop", "The newest first. Days of warm-up are in brackets."
        )
        show(table_block(table_of(starmap(_row, _numbered(listed)))))


def _show_examples() -> None:
    show(answer(_QUESTION, "Simulate"))
    heading("There is no shop yet", "Take an example, or upload your own on the page Data.")
    with st.container(horizontal=True):
        for name, shop in welcome.examples():
            if st.button(f"Take {name}"):
                welcome.choose_example(shop, name)
                st.rerun()


def _numbered(listed: list[Listed]) -> list[tuple[int, Listed]]:
    return list(zip(range(len(listed), 0, -1), listed, strict=True))


def _row(number: int, listed: Listed) -> dict[str, Cell]:
    return {"No.": number, "Settings": listed.settings, **listed.cells}


def _chosen_simulation(listed: list[Listed]) -> str | None:
    if not listed:
        return None
    labels = {each.name: f"{number}. {each.settings}" for number, each in _numbered(listed)}
    # A new list for each new simulation, which is then the one shown.
    return st.selectbox(
        "Simulation shown", labels, format_func=labels.__getitem__, key=f"shown {listed[0].name}"
    )


def _show_simulation(simulation: Simulation) -> None:
    sentence, busiest = headline(simulation), bottleneck_sentence(simulation)
    if busiest:
        sentence = phrase(sentence, " ", busiest)
    show(answer(written(sentence), "Simulated by rules"), tiles(_tiles(simulation)))
    show(hint(what_was_run(simulation)))
    if notes := [*doubts(simulation), *simulation.notes]:
        show(notice("Good to know:", notes))
    if charts := curve_charts(simulation):
        heading("Over time", curves_hint(simulation))
    for first in range(0, len(charts), 2):
        for column, each in zip(st.columns(2, gap="large"), charts[first:], strict=False):
            with column:
                heading(each.title)
                chart(each.figure, f"curve {each.title}")
    for section in (figures_section(simulation), *resource_sections(simulation)):
        _show_section(section)
        if section.title == "AGVs":
            show(agv_bars(simulation.shop, simulation.use))


def _tiles(simulation: Simulation) -> list[Tile]:
    stated = stated_figures(simulation)
    shown = [stated[name] for name in _TILES if name in stated][:_MOST_TILES]
    return [Tile(each.title, written(each.value), _spread(each.interval)) for each in shown]


def _spread(interval: Cell) -> str:
    if interval is None:
        return ""
    return written(interval if interval == ALL_ALIKE else phrase("95% interval: ", interval))


def _show_section(section: Section) -> None:
    heading(section.title, section.hint)
    show(table_block(section.table))
