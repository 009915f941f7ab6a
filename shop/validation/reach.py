"""Trips that no battery can make."""

from shoptwin.base.ticks import to_time
from shoptwin.shop.charging import Charging
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.display import duration
from shoptwin.shop.model import Shop
from shoptwin.shop.reserve import short_of_reserve
from shoptwin.shop.start import Lot
from shoptwin.shop.validation.findings import Findings


def check_reach(shop: Shop, found: Findings) -> None:
    """A job passes if some choice of machines keeps all its trips within the range."""
    compiled = compile_shop(shop)
    if (charging := compiled.charging) is None:
        return
    if charging.range <= 0:
        found.fault(("battery", "reserve"), "the reserve leaves nothing of the battery's range.")
        return
    for agv in short_of_reserve(shop):
        cause = f"{agv} cannot get to a charger with its reserve. Report its charge in a replan."
        found.fault(("progress", "charge", agv), cause)
    reach = f"range of {duration(shop, to_time(charging.range))}"
    if charging.reserve:
        reach += " above its reserve"
    index, refused = {job.id: j for j, job in enumerate(shop.jobs)}, set()
    for lot in compiled.start.lots:
        if lot.job.id not in refused and (beyond := _first_beyond(compiled, charging, lot)):
            op, origin, destination = beyond
            refused.add(lot.job.id)
            last = len(lot.job.operations)
            purpose = f"for step {lot.job.step_id(op)}" if op <= last else "at its end"
            least = duration(shop, to_time(charging.least_for(origin, destination)))
            found.fault(
                ("jobs", index[lot.job.id], "operations", min(op, last) - 1),
                f"the trip of job {lot.job.id} from {origin} to {destination} {purpose} is beyond "
                f"the battery's {reach}: with the drives "
                f"from a charger and on to one, it takes {least}.",
            )


def _first_beyond(
    compiled: CompiledShop, charging: Charging, lot: Lot
) -> tuple[int, str, str] | None:
    """The first step that the lot cannot be brought to, with the trip that comes closest."""
    shop, here = compiled.shop, {lot.station or ""}
    goals = [
        (step.op, {shop.station_of(choice.machine) or "" for choice in step.choices})
        for step in compiled.route(lot)
    ]
    if home := compiled.home(lot):
        goals.append((len(lot.job.operations) + 1, {home}))
    # An AGV that still has its first charge may do what none could from a charger.
    firsts = {
        (compiled.start.agv_station[agv], left) for agv, left in compiled.first_charge.items()
    }

    def possible(origin: str, goal: str) -> bool:
        least = charging.least_for(origin, goal)
        onward = least - charging.from_charger[origin]
        return (
            origin == goal
            or least <= charging.range
            or any(charging.layout.drive_ticks(at, origin) + onward <= left for at, left in firsts)
        )

    for op, stations in goals:
        reached = {goal for goal in stations if any(possible(origin, goal) for origin in here)}
        if not reached:
            return op, *min((charging.least_for(a, b), a, b) for a in here for b in stations)[1:]
        here = reached
    return None
