"""Each pinned step is where its pin says."""

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.checker.audit import Audit


def check_pins(audit: Audit) -> None:
    for key, pin in audit.compiled.pins.items():
        if (row := audit.operations.get(key)) is None:
            continue
        if pin.machine not in (None, row.machine, audit.shop.group_of.get(row.machine)):
            audit.report("pin", row, f"is pinned to {pin.machine}")
        if pin.worker not in (None, row.worker) and row.worker is not None:
            audit.report("pin", row, f"is pinned to {pin.worker}, not {row.worker}", pin.worker)
        if pin.start is not None and to_ticks(pin.start) != to_ticks(row.start):
            pinned, start = (audit.moment(to_ticks(time)) for time in (pin.start, row.start))
            audit.report("pin", row, f"starts at {start}, but is pinned to {pinned}")
