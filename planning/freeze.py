"""Holding the steps of the next hours as they were planned, for one replan."""

from dataclasses import replace

from shoptwin.formats.tables.sheet import some
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, step_label
from shoptwin.shop.model import Pin, Shop
from shoptwin.shop.schedule import Schedule, planned_order
from shoptwin.shop.validation.pins import broken_pins

# After so many pins have been let go one by one, all that are missed go together.
_ONE_BY_ONE = 20


def frozen(
    shop: Shop, rest: Schedule, length: float, stretch: float | None
) -> tuple[Shop, tuple[str, ...]]:
    """The shop with a pin on each such step that can keep its place, and a note on the others."""
    from shoptwin.optimizer.modgwo.search import repaired

    past = shop.progress
    assert past is not None
    own = compile_shop(shop).pins
    wanted = [
        Pin(
            row.job,
            row.op,
            row.lot,
            row.machine,
            row.spells[0].worker if len(row.spells) == 1 else None,
            row.start,
        )
        for row in sorted(rest.operations, key=planned_order)
        if row.start < past.at + length and (row.job, row.lot, row.op) not in own
    ]
    held, tries = list(wanted), 0
    while True:
        pinned = replace(shop, progress=replace(past, pins=(*past.pins, *held)))
        failing = [pin for pin, _ in broken_pins(pinned)]
        if held and not failing:
            failing, tries = repaired(pinned, rest, stretch)[1], tries + 1
            failing = failing[:1] if tries < _ONE_BY_ONE else failing
        if not (held and failing):
            break
        # The planner's own pin comes first, so the frozen step just before it gives way.
        earlier = [pin for pin in held if (pin.start or 0) <= (failing[0].start or 0)]
        loose = set(failing) & set(held) or {(earlier or held)[-1]}
        held = [pin for pin in held if pin not in loose]
    kept = set(held)
    freed = [step_label(shop, pin.job, pin.op, pin.lot) for pin in wanted if pin not in kept]
    note = f"Frozen as planned: {count(len(held), 'step')}."
    if freed:
        note += f" After what has happened, these could not keep their place: {some(freed, 8)}."
    return pinned, (note,)
