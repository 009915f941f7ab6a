"""The replay on the layout, and where the traffic goes."""

import streamlit as st

from shoptwin.dashboard.app.common import session
from shoptwin.dashboard.app.common.ui import chart, heading, show
from shoptwin.reporting import summary
from shoptwin.reporting.content.agvs import agv_table
from shoptwin.reporting.content.use_hints import agv_use_hint
from shoptwin.reporting.figures.charge import charge_chart
from shoptwin.reporting.figures.shares import agv_bars
from shoptwin.reporting.figures.traffic import busiest_ways, fits_a_map, traffic_map
from shoptwin.reporting.film import floor_page
from shoptwin.reporting.markup import answer, table_block
from shoptwin.reporting.view import View
from shoptwin.reporting.wording import amount, percent
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count


def show_page() -> None:
    view = session.view()
    show(answer(_sentence(view), "Floor"))
    st.iframe(view.once(floor_page), height=630, alt="The replay on the shop floor")
    show(summary.warnings(view) if view.run.traffic_delay or view.run.deadlock else "")
    if view.shop.layout:
        left, right = st.columns([2, 1], gap="large")
        with left:
            if fits_a_map(view.shop.layout):
                heading(
                    "Where the AGVs drive", "Darker is busier, loaded and empty drives together."
                )
                chart(traffic_map(view.real_run, view.shop.layout), "traffic")
            else:
                heading(
                    "Where the AGVs drive", "The busiest ways, loaded and empty drives together."
                )
                show(busiest_ways(view.real_run))
        with right:
            heading("How busy each AGV is", agv_use_hint(view.run))
            show(agv_bars(view.shop, view.run.use))
        show(table_block(agv_table(view.run)))
    if view.run.charge:
        heading("Each AGV's charge", "It falls while the AGV drives, and rises at a charger.")
        chart(view.once(charge_chart), "charge", tools=True)
    heading("Machines and buffers", "With the size needed, no full buffer holds this schedule up.")
    show(summary.machines_table(view))


def _sentence(view: View) -> str:
    shop, run = view.shop, view.run
    if run.deadlock:
        return summary.headline(view)
    if not shop.layout:
        return "This shop has no layout and no AGVs, so its machines are shown side by side."
    sentence = f"{count(len(run.schedule.trips), 'trip')} by {count(shop.agvs, 'AGV')}"
    if run.empty_share is not None:
        sentence += f"; {percent(run.empty_share)} of the driving is empty"
    if shop.battery:
        sentence += f"; {count(len(run.schedule.charges), 'stop')} to charge"
    if run.traffic_delay:
        return f"{sentence}. Traffic puts the finish back by {amount(shop, run.traffic_delay)}."
    if run.with_traffic and not compile_shop(shop).lacks_routes(view.schedule):
        return f"{sentence}. Who gives way to whom is in the plan."
    return sentence + (". Traffic does not delay the finish." if run.with_traffic else ".")
