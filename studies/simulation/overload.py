"""Whether a shop keeps up with a stream of orders, and what limits it."""

import math
from collections.abc import Sequence
from statistics import fmean

from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.studies.simulation.result import Bottleneck, Figures, Settings
from shoptwin.twin.running.measures import Growth
from shoptwin.twin.use import Use

# A resource that is occupied this much never runs out of work, and one this much is near that.
_SATURATED, _NEAR_LIMIT = 0.995, 0.97
# Below this, it is not what holds a shop back that cannot keep up.
_BUSY = 0.85
# In standard deviations of the growth that chance alone brings a shop at its very limit.
_SURE, _LIKELY, _SUSPECT = 3, 1.5, 1
# Chance moves the work that n orders bring by up to about this, over the root of n, of itself.
_LOAD_MARGIN = 3
# Growth counts from this share of the arrivals on.
_LEAST_GROWTH = 0.01


def keeps_up(runs: Sequence[Growth], busiest: Bottleneck | None) -> bool | None:
    """None if these runs cannot tell.

    At its limit, the number of unfinished orders is a random walk whose variance is about twice
    the arrivals. Growth that is only the rest of the warm-up dies down in the second half.
    A short run may have met less work than the stream brings on average, so "yes" needs room.
    """
    arrived, first, second = (sum(column) for column in zip(*runs, strict=True))
    deviations = (first + second) / math.sqrt(2 * max(1, arrived))
    lasts = first + second > _LEAST_GROWTH * arrived and second > max(0, first / 3)
    use = (busiest.use or 0) if busiest else 0
    if lasts and deviations > (_LIKELY if use >= _SATURATED else _SURE):
        # Many short runs add up the growth of a shop that is only filling, though none shows it.
        return False if use >= _SATURATED or deviations > math.sqrt(len(runs)) else None
    load = use * arrived / max(1, arrived - first - second)
    has_room = arrived and load * (1 + _LOAD_MARGIN / math.sqrt(arrived)) < 1
    return True if has_room and use < _NEAR_LIMIT and deviations <= _SUSPECT else None


def warm_up_notes(settings: Settings, busiest: Bottleneck | None) -> list[str]:
    """The warm-up should last a queue's relaxation time at that load, counted in orders."""
    use = min((busiest.use or 0) if busiest else 0, _SATURATED)
    days = 2 * (use / (1 - use)) ** 2 / (settings.orders_per_day or math.inf)
    if days <= (settings.warm_up or 0):
        return []
    advice = f"about {count(math.ceil(days), 'day')}" if use < _NEAR_LIMIT else "many more days"
    return [
        "The shop starts empty, and at this load its queues may still be filling after the "
        f"warm-up. Lead times may then read too short. Try a warm-up of {advice}."
    ]


def busiest(shop: Shop, use: Use, tools: dict[str, Figures]) -> Bottleneck | None:
    """Of machines, workers, the fleet and tools. Among equals, the machine is named."""
    found = [
        Bottleneck(
            "machine", name, fmean(use.machines[m] + use.machine_repairs[m] for m in singles)
        )
        for name, singles in shop.members.items()
    ]
    found += (Bottleneck("workers", name, share) for name, share in use.workers.items())
    if shop.layout and use.agvs:
        fleet = fmean(share + use.agv_repairs[agv] for agv, share in use.agvs.items())
        found.append(Bottleneck("AGVs", None, fleet))
    found += (Bottleneck("tool", name, each["use"].value) for name, each in tools.items())
    most = max(found, key=lambda each: round(each.use or 0, 3))
    return most if most.use else None


def what_holds_back(
    shop: Shop,
    most: Bottleneck | None,
    wip: int | None,
    figures: Figures,
    machines: dict[str, Figures],
) -> Bottleneck | None:
    """In a shop that cannot keep up. `most` is its busiest resource."""
    use = (most.use or 0) if most else 0
    if use >= _NEAR_LIMIT:
        return most
    if wip and (figures["wip"].value or 0) >= _NEAR_LIMIT * wip:
        return Bottleneck("wip", None, None)
    if use >= _BUSY:
        return most
    queued = {name: each["queue"].value or 0 for name, each in machines.items()}
    longest = max(queued, key=queued.__getitem__)
    if shop.machine_by_id[longest].buffer is None and queued[longest] >= sum(queued.values()) / 2:
        # Rests, or steps that must fit their hours, can fill a machine that is often idle.
        return Bottleneck("machine", longest, machines[longest]["use"].value)
    is_limited = any(machine.buffer is not None for machine in shop.machines)
    return Bottleneck("buffers", None, None) if is_limited else most
