"""What would help when a search finds nothing that fits the buffers."""

from dataclasses import replace

from shoptwin.optimizer.algorithms import Algorithm
from shoptwin.optimizer.request import Request
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import resource_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule

_SECONDS = 5


def buffer_advice(shop: Shop, search: Algorithm, request: Request) -> str | None:
    """Sizes with which a schedule is known to run; None if the buffers are not the obstacle."""
    sizes = {m.id: m.buffer for m in shop.machines if m.buffer is not None}
    if not sizes:
        return None
    unlimited = _with_buffers(shop, {})
    brief = replace(request, time_limit=min(request.time_limit or _SECONDS, _SECONDS))
    found = [s for s in search(unlimited, brief).schedules if not check(unlimited, s)]
    if not found:
        return None
    needed = _least_sizes(shop, found[0], sizes)
    listed = "; ".join(
        f"a buffer of {needed[machine]} instead of {size} at {resource_label(shop, machine)}"
        for machine, size in sizes.items()
        if needed[machine] > size
    )
    if not listed:
        return "No schedule was found in time, though the buffers allow one. Search for longer."
    return f"No schedule was found that fits the buffers. These sizes would do: {listed}."


def _least_sizes(shop: Shop, schedule: Schedule, stated: dict[str, int]) -> dict[str, int]:
    """Sizes that the checker passes, each halved down as far as the others allow."""
    sizes = dict.fromkeys(stated, len(compile_shop(shop).start.lots))
    for machine, low in stated.items():
        high, trial = max(low, sizes[machine]), low
        while low < high:
            if check(_with_buffers(shop, sizes | {machine: trial}), schedule):
                low = trial + 1
            else:
                high = trial
            trial = (low + high) // 2
        sizes[machine] = high
    return sizes


def _with_buffers(shop: Shop, sizes: dict[str, int]) -> Shop:
    return replace(shop, machines=tuple(replace(m, buffer=sizes.get(m.id)) for m in shop.machines))
