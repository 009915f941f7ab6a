"""The columns of ERP systems' routing exports, where their names alone would mislead."""

import re
from dataclasses import dataclass

from shoptwin.formats.tables.reading.parse_column_name import key
from shoptwin.formats.tables.sheet import Cell


@dataclass(frozen=True)
class Dialect:
    """It is spoken where a header row has a column of every group in `signs`.

    `columns` gives the system's headers for each of ours; "" is for those that are not to be read.
    """

    system: str
    signs: tuple[str, ...]
    columns: dict[str, str]


DIALECTS = (
    Dialect(
        "Odoo",
        (
            "workcenter_id, work center",
            "time_cycle_manual, time_cycle, manual duration, bill of material, duration_expected, "
            "expected duration, operations/operation, operations/work center",
        ),
        {
            "Job": "production_id, manufacturing order",
            "Product": "bom_id, bill of material, product_tmpl_id, product_id",
            "Operation": "name, work order",
            "Time (min)": "time_cycle_manual, manual duration, default duration",
            "Duration (min)": "time_cycle, duration",
            "Time (min, total)": "duration_expected, expected duration",
            "Quantity": "qty_production, original production quantity",
        },
    ),
    Dialect(
        "ERPNext",
        ("workstation, workstation_type", "time_in_mins, operation time, time (in mins)"),
        {
            "Job": "parent, id",
            "Product": "item",
            "Step": "idx",
            "Resource": "workstation_type",
            "Time (min)": "time_in_mins, operation time",
            "Basis": "batch_size",
            "Per lot": "fixed_time",
            # Operations that share a sequence id run side by side, which steps cannot.
            "": "name, sequence_id",
        },
    ),
    Dialect(
        "SAP",
        ("vornr", "arbpl, arbid"),
        {
            "Job": "aufnr",
            "Product": "matnr",
            "Routing": "plnnr",
            "Step": "vornr",
            "Step name": "ltxa1",
            "Machine": "arbpl",
            "Resource": "arbid",
            "Basis": "bmsch",
            "Quantity": "mgvrg",
            "Order quantity": "gamng",
            # As in the usual standard value key, SAP1. VGW03 is the labour time.
            "Set-up": "vgw01",
            "Set-up unit": "vge01",
            "Time": "vgw02",
            "Time unit": "vge02",
        },
    ),
    Dialect(
        "SAP",
        ("work center, arbeitsplatz", "labor, labour, person", "machine, maschine"),
        {"Time": "machine, maschine", "": "labor, labour, person"},
    ),
    Dialect(
        "Dynamics 365 Business Central",
        ("operation no.", "run time", "routing no., prod. order no., no."),
        {
            "Job": "prod. order no.",
            "Product": "routing no.",
            "Machine": "no.",
            # The set-up is spread over this many pieces for costing only.
            "": "lot size",
            "Quantity": "input quantity",
        },
    ),
    Dialect(
        "Dynamics 365 Supply Chain",
        ("route number, routeid, route id", "oper. no., operationnumber, oprnum"),
        {
            "Job": "route number, routeid",
            "Step": "oper. no., operationnumber, oprnum",
            "Step name": "operation, operationid, oprid",
            "Work center": "resource group, costing resource, costingoperationresourceid, wrkctrid",
            "Basis": "process quantity, processperqty",
            "": "priority, operationpriority",
        },
    ),
)
# Exports of a parent record put the child table's name before or after its fields.
_CHILD = re.compile(
    r"^(?:operations?|operation_ids|workorder_ids|work orders)/|/(?:name|display name)$"
    r"| \((?:operations|bom operation)\)$",
    re.IGNORECASE,
)


def _keys(names: str) -> set[str]:
    return set(map(key, names.split(",")))


_SIGNS = [[_keys(group) for group in dialect.signs] for dialect in DIALECTS]


def translated(cells: list[Cell]) -> tuple[str, dict[int, str]]:
    """The system whose export the header row is, if any, and our words for its cells."""
    texts = {x: cell for x, cell in enumerate(cells) if isinstance(cell, str) and len(cell) < 100}
    fields = {x: _CHILD.sub("", text, count=1) for x, text in texts.items()}
    present = set(map(key, (*texts.values(), *fields.values())))
    for dialect, signs in zip(DIALECTS, _SIGNS, strict=True):
        if all(present & group for group in signs):
            ours = {each: to for to, names in dialect.columns.items() for each in _keys(names)}
            words = {x: ours.get(key(field), field) for x, field in fields.items()}
            if _only_borrows_words(dialect, present):
                continue
            return dialect.system, words | _parents(dialect, texts, fields)
    return "", {}


def _only_borrows_words(dialect: Dialect, present: set[str]) -> bool:
    """A table with a time of its own and a column Machine means the machine by that."""
    return "machine" in dialect.columns.get("Time", "") and any(
        each.endswith(("time", "zeit", "duration")) and not each.startswith(("set", "rust"))
        for each in present
    )


def _parents(dialect: Dialect, texts: dict[int, str], fields: dict[int, str]) -> dict[int, str]:
    """Beside a bill of materials, Quantity is what its times are for, and no order's."""
    children = [x for x in texts if texts[x] != fields[x]]
    if dialect.system != "ERPNext" or not children:
        return {}
    return {
        x: ""
        for x, field in fields.items()
        if key(field) == ("id" if x in children else "quantity")
    }
