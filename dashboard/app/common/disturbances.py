"""The fields in which a user says what can go wrong."""

import streamlit as st

from shoptwin.reporting.wording import with_unit
from shoptwin.shop.model import Disturbances, Shop


def disturbances_input(shop: Shop, usual: Disturbances) -> Disturbances:
    columns = st.columns(3)

    def share(label: str, value: float) -> float:
        return columns[0].number_input(label, 0.0, None, value * 100.0, 5.0, "%g") / 100

    def time(column: int, label: str, value: float | None) -> float | None:
        typed = columns[column].number_input(
            with_unit(shop, label), 0.0, None, value and float(value), 10.0, "%g"
        )
        return typed or None

    moves = bool(shop.layout)
    return Disturbances(
        share("Processing times vary by (%)", usual.processing_variation),
        share("Travel times vary by (%)", usual.travel_variation) if moves else 0,
        time(1, "A machine breaks down every", usual.machine_mtbf),
        time(2, "Repairing a machine takes", usual.machine_repair),
        time(1, "An AGV breaks down every", usual.agv_mtbf) if moves else None,
        time(2, "Repairing an AGV takes", usual.agv_repair) if moves else None,
    )
