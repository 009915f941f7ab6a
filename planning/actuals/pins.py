"""The pins that hold after the events: earlier ones, less those lifted, and the new."""

from dataclasses import replace

from shoptwin.base.errors import Fault
from shoptwin.base.remarks import Remarks
from shoptwin.shop.actuals import Event
from shoptwin.shop.compiled import StepKey, compile_shop
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Pin, Shop
from shoptwin.shop.start import lot_sizes
from shoptwin.shop.validation.pins import broken_pins, pin_fault

PIN_EVENTS = ("pinned", "unpinned")


def with_pins(
    before: Shop, shop: Shop, events: list[Event], faults: list[Fault], remarks: Remarks
) -> Shop:
    """Events apply in their order, so a table that is added to can lift what it pinned."""
    assert shop.progress is not None
    pins: dict[StepKey, tuple[Pin, Event | None]] = {
        key: (pin, None) for key, pin in compile_shop(before).pins.items()
    }
    for event in events:
        if event.event == "unpinned":
            lifted = [
                key
                for key in pins
                if key[0] == event.job
                and event.lot in (None, key[1])
                and event.op in (None, key[2])
            ]
            pins = {key: each for key, each in pins.items() if key not in lifted}
            if not lifted:
                remarks.add(event.fault("there is no such pin to lift."))
        elif event.event == "pinned" and (job := shop.job_by_id.get(event.job or "")) and event.op:
            for lot in [event.lot] if event.lot else range(1, len(lot_sizes(shop, job)) + 1):
                pin = Pin(job.id, event.op, lot, event.machine, event.worker, event.start)
                pins[job.id, lot, event.op] = pin, event
    left = compile_shop(shop).step_by_key
    begun = {(row.job, row.lot, row.op) for row in shop.progress.operations}
    kept = {}
    for key, (pin, told) in pins.items():
        if key not in left:
            if told and told.lot:
                label = step_label(shop, pin.job, pin.op, pin.lot)
                remarks.add(told.fault(f"{label} has begun, so it needs no pin."))
            continue
        # A step that broke off has had its start.
        had_start = key in begun and (pin.start or 0) < shop.progress.at
        kept[replace(pin, start=None) if had_start else pin] = told
    wanted = tuple(pin for pin in kept if pin != Pin(pin.job, pin.op, pin.lot))
    shop = replace(shop, progress=replace(shop.progress, pins=wanted))
    for pin, reason in broken_pins(shop):
        told, cause = kept[pin], pin_fault(shop, pin, reason)
        advice = 'Lift it with the event "unpinned", or pin the step anew.'
        faults.append(
            told.fault(cause) if told else Fault("an earlier replan", f"{cause} {advice}")
        )
    return shop
