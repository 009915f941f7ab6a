"""Annealing a rough plan: each step in turn is lifted out, and put back where it costs less."""

import math

from shoptwin.optimizer.jit import internal, kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import Ints, Problem, signed
from shoptwin.optimizer.modgwo.kernels.fitting import attended_part
from shoptwin.optimizer.modgwo.kernels.rough_arrays import Rough
from shoptwin.optimizer.random_stream import below, uniform
from shoptwin.optimizer.records import Record

# Places tried for a step while it is out, and stops passed in looking for its family.
_TRIES, _LOOK = 6, 4
# The cost of a grain by which a step alone outlasts the cap.
_OVER_CAP = 4


@part
def _setup(problem: Problem, machine: int, before: Record, stop: Record, own: float) -> float:
    if not problem.sizes[0].has_setups:
        return 0.0
    previous = -1 if before.family == stop.family else before.family
    row = problem.setup_rows[problem.machines[machine].setup_table, previous]
    return problem.setups[row, stop.family] + own * (before.operation != stop.operation)


@part
def _planned_setup(problem: Problem, rough: Rough, before: int, number: int) -> float:
    stop = rough.stops[number]
    own = problem.options[stop.option].setup * (stop.operation != 0)
    return _setup(problem, signed(rough.stops[before].machine), rough.stops[before], stop, own)


@part
def _period(rough: Rough, time: float) -> int:
    return min(max(0, signed(time / rough.terms[0].period)), rough.loads.shape[1] - 1)


@internal
def _strain(rough: Rough, pool: int, start: float, length: float, booking: float) -> float:
    """What it costs to add this work to a pool. With a `booking` of 1 or -1, add or remove it."""
    period, last, cost = rough.terms[0].period, rough.loads.shape[1] - 1, 0.0
    at, end = _period(rough, start), start + length
    while start < end:
        until = end if at == last else min(end, (at + 1) * period)
        load, work = rough.loads[pool, at], until - start
        low, high = max(0.0, load.excess), max(0.0, load.excess + work)
        cost += rough.pools[pool].stiffness * (high * high - low * low) + load.price * work
        load.excess += booking * work
        start, at = until, at + 1
    return cost


@part
def _strains(
    problem: Problem,
    rough: Rough,
    number: int,
    choice: int,
    time: float,
    setup: float,
    trip: float,
    booking: float,
) -> float:
    terms, facts, option = rough.terms[0], problem.facts[number], problem.options[choice]
    start, length, cost = time - setup, setup + option.duration, 0.0
    if option.machine:
        pool = signed(option.machine) - problem.sizes[0].first_machine + 1
        cost += _strain(rough, pool, start, length, booking)
    manned = length if facts.attended < 0 else min(length, setup + float(facts.attended))
    for level in range(2):
        pool = signed(rough.crew_pools[option.crew, level])
        if pool:
            cost += _strain(rough, pool, start, manned, booking)
    if facts.tool:
        cost += _strain(rough, terms.tools_at + facts.tool, start, length, booking)
    if trip:
        cost += _strain(rough, terms.fleet, start - trip, trip, booking)
    return cost


@part
def _price(problem: Problem, rough: Rough, choice: int, time: float) -> float:
    """Of a grain of set-up."""
    option, at = problem.options[choice], _period(rough, time)
    price = (
        1
        + rough.loads[max(0, signed(option.machine) - problem.sizes[0].first_machine + 1), at].price
    )
    for level in range(2):
        price += rough.loads[rough.crew_pools[option.crew, level], at].price
    return price


@part
def _trip(problem: Problem, origin: int, destination: int) -> float:
    return (problem.travel[origin, destination] + problem.sizes[0].handling) * (
        origin != destination
    )


@part
def _lag(problem: Problem, rough: Rough, number: int, duration: float) -> float:
    """From a step's time until its lot can go on. Waits and subcontractors go by the clock."""
    share = rough.terms[0].open_share
    own = duration if rough.stops[number].machine else duration * share
    return own + problem.facts[number].wait * share


@part
def _limits(problem: Problem, rough: Rough, number: int) -> tuple[float, float, int, int]:
    """When the lot is ready for the step and must be through, and its stations before and after."""
    facts, stops, width = problem.facts[number], rough.stops, 1 + problem.sizes[0].has_layout
    lot = problem.lots[stops[number].lot]
    ready, origin = rough.lots[stops[number].lot].release - rough.terms[0].margin, lot.station
    needed, destination = math.inf, -1
    if facts.is_first:
        for link in range(lot.first_component, lot.first_assembly):
            last = problem.lots[problem.links[link]].end_task - 1
            ready = max(ready, stops[last].time + _lag(problem, rough, last, stops[last].duration))
    else:
        stop = stops[number - width]
        ready, origin = (
            stop.time + _lag(problem, rough, number - width, stop.duration),
            stop.station,
        )
    if facts.is_last:
        for link in range(lot.first_assembly, lot.end_assembly):
            first = problem.lots[problem.links[link]].first_task + width - 1
            needed = min(needed, stops[first].time - stops[first].trip)
    else:
        needed, destination = stops[number + width].time, stops[number + width].station
    return ready, needed, origin, destination


@part
def _crowding(terms: Record, gap: float) -> float:
    short = max(0.0, terms.margin - gap)
    return 0.5 * terms.crowding * short * short / terms.margin + 4 * terms.crowding * max(0.0, -gap)


@part
def _lateness(terms: Record, lot: Record, end: float) -> float:
    """It sets in gently before the due date, as the real times will differ."""
    over = max(0.0, end - lot.due + terms.due_margin)
    ramp = min(over, terms.due_margin)
    return terms.lateness * lot.weight * (0.5 * ramp * ramp / terms.due_margin + over - ramp)


@internal
def _before(problem: Problem, rough: Rough, machine: int, time: float) -> int:
    """The last stop on the machine that is not after `time`."""
    stops, at = rough.stops, _period(rough, time)
    hints = rough.hints[machine - problem.sizes[0].first_machine]
    while at and stops[hints[at]].machine != machine:
        at -= 1
    found = signed(hints[at])
    if stops[found].machine != machine:
        found = len(problem.facts) + machine
    while stops[found].time > time:
        found = signed(stops[found].before)
    while stops[stops[found].after].time <= time:
        found = signed(stops[found].after)
    return found


@part
def _join_family(
    rough: Rough, stop: Record, before: int, time: float, side: int
) -> tuple[int, float]:
    """The place beside the nearest step to one side that needs the same set-up, if there is one."""
    stops = rough.stops
    left = before
    for passed in range(_LOOK):
        first, second = stops[left], stops[stops[left].after]
        other = second if side else first
        if not other.operation:
            break
        if other.operation == stop.operation or (stop.family and other.family == stop.family):
            if not passed:
                break
            middle = 0.5 * (first.time + second.time)
            if side:
                return left, max(second.time - stop.duration, middle)
            return left, min(first.time + first.duration, middle)
        left = signed(first.after if side else first.before)
    return before, time


@internal
def _insert(problem: Problem, rough: Rough, number: int, before: int) -> None:
    stops, stop = rough.stops, rough.stops[number]
    option = problem.options[stop.option]
    stop.machine, stop.station, stop.duration = option.machine, option.station, option.duration
    stop.setup = 0.0
    if option.machine:
        stop.before, stop.after = before, stops[before].after
        stops[before].after = stops[stop.after].before = number
        stop.setup = _planned_setup(problem, rough, before, number)
        machine = signed(option.machine) - problem.sizes[0].first_machine
        rough.hints[machine, _period(rough, stop.time)] = number
    _strains(problem, rough, number, signed(stop.option), stop.time, stop.setup, stop.trip, 1.0)


@part
def _resettle(problem: Problem, rough: Rough, number: int) -> None:
    terms, stops, stop, facts = (
        rough.terms[0],
        rough.stops,
        rough.stops[number],
        problem.facts[number],
    )
    ready, needed, origin, destination = _limits(problem, rough, number)
    lot, stream = rough.lots[stop.lot], rough.stream
    lag = _lag(problem, rough, number, stop.duration) - stop.duration
    _strains(problem, rough, number, signed(stop.option), stop.time, stop.setup, stop.trip, -1.0)
    kept_before, least = signed(stop.before), math.inf
    if stop.machine:
        stops[stop.before].after, stops[stop.after].before = stop.after, stop.before
        stop.machine = 0
    for attempt in range(_TRIES + 1):
        choice, time, before = signed(stop.option), stop.time, kept_before
        if attempt:
            if facts.option_count > 1 and below(stream, 2):
                choice = (
                    facts.first_option
                    + below(stream, 1 + below(stream, 2 * facts.option_count)) % facts.option_count
                )
            span = terms.reach * (1 << 2 * below(stream, 4))
            low = max(time - span, lot.release, min(ready, time - terms.reach))
            high = min(time + span, max(needed - lag - stop.duration, time + terms.reach))
            time = low + max(0.0, high - low) * uniform(stream)
        option = problem.options[choice]
        machine, setup, cost = signed(option.machine), 0.0, float(option.duration)
        if machine and attempt:
            before = _before(problem, rough, machine, time)
            if problem.sizes[0].has_setups and attempt % 3:
                before, time = _join_family(rough, stop, before, time, attempt % 2)
        if machine:
            after = signed(stops[before].after)
            own = float(problem.options[stops[after].option].setup * (stops[after].operation != 0))
            setup = _setup(problem, machine, stops[before], stop, float(option.setup))
            added = _setup(problem, machine, stop, stops[after], own)
            added -= _setup(problem, machine, stops[before], stops[after], own)
            cost += setup + (added * _price(problem, rough, choice, time) if added else 0.0)
        if option.crew_size:
            manned = setup + attended_part(facts, option.duration)
            cost += _OVER_CAP * max(0.0, manned - terms.cap)
        trip, onward = 0.0, 0.0
        if problem.sizes[0].has_layout:
            trip = _trip(problem, origin, signed(option.station))
            onward = _trip(problem, signed(option.station), destination) if destination > 0 else 0.0
            cost += terms.trip_weight * (trip + onward)
            cost += onward * rough.loads[terms.fleet, _period(rough, time)].price
        end = time + option.duration + lag
        cost += _crowding(terms, time - setup - trip - ready) + _crowding(
            terms, needed - end - onward
        )
        cost += _lateness(terms, lot, end) if facts.is_last else 0.0
        allowed = least - terms.heat * math.log(uniform(stream)) if attempt else least
        if cost > allowed or (attempt and time < lot.release):
            continue
        cost += _strains(problem, rough, number, choice, time, setup, trip, 0.0)
        if cost <= allowed:
            least, kept_before = cost, before
            stop.option, stop.time, stop.trip = choice, time, trip
    _insert(problem, rough, number, kept_before)


@part
def _adjust_prices(rough: Rough) -> None:
    terms = rough.terms[0]
    for pool in range(1, len(rough.pools)):
        step = terms.price_step / rough.pools[pool].size
        for load in rough.loads[pool]:
            load.price = min(max(0.0, load.price + step * load.excess), terms.highest_price)


@kernel
def anneal_rough(problem: Problem, rough: Rough, unplaced: Ints, sweeps: int) -> None:
    """Put in the `unplaced` steps, which come by time. Then resettle every step, `sweeps` times."""
    for number in unplaced:
        stop = rough.stops[number]
        machine = signed(problem.options[stop.option].machine)
        before = _before(problem, rough, machine, stop.time) if machine else 0
        _insert(problem, rough, signed(number), before)
    width = 1 + problem.sizes[0].has_layout
    for _ in range(sweeps):
        for number in range(width - 1, len(problem.facts), width):
            _resettle(problem, rough, number)
        _adjust_prices(rough)
