"""Tabu search for the weighted tardiness: the best move on one late lot's path, turn after turn.

Each task has a tail to the end of every lot. They are 32-bit, so that eight go in one instruction.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.jit import internal, kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import signed
from shoptwin.optimizer.modgwo.kernels.graph import (
    FORBIDDEN,
    Graph,
    after_move,
    make_move,
    may_pull_ahead,
    note_value,
    offer_move,
    renew_ends,
    time_move,
)
from shoptwin.optimizer.random_stream import below

_short = cast(Callable[[Any], int], np.int32)
# The tail to a lot to which no way leads. It stays negative whatever is added to it.
NO_WAY = -(2**30)
# A value is the tardiness times this, and the number of late lots.
TIES = 128
FINISH, DUE, WEIGHT, ESTIMATE = range(4)


class ByLot(NamedTuple):
    tails: NDArray[np.int32]  # [task, lot]; after the tasks, a row for none and each lot's end
    lots: NDArray[np.int32]  # [FINISH to ESTIMATE, lot]
    exits: NDArray[np.uint32]  # by task: the row that follows it in its lot


@part
def _renew_tails(graph: Graph, by_lot: ByLot, high: int) -> None:
    nodes, tails = graph.nodes, by_lot.tails
    for position in range(high, -1, -1):
        number = graph.order[np.uint32(position)]
        own, one, other = tails[number], tails[by_lot.exits[number]], tails[nodes[number].after]
        duration = _short(nodes[number].duration)
        for lot in range(len(own)):
            own[lot] = max(one[lot], other[lot]) + duration


@internal
def _weigh(graph: Graph, by_lot: ByLot, first: int, last: int, forwards: bool) -> None:
    nodes, path, tails, lots = graph.nodes, graph.path, by_lot.tails, by_lot.lots
    early, late = nodes[path[first]], nodes[path[last]]
    if forwards:
        # Otherwise a way might lead through the mover's lot to the target, and close a circle.
        other = nodes[early.lot_after]
        sooner = other.end <= late.end - late.duration and other.position < late.position
        if early.lot_after == path[last] or (sooner and early.lot_after < len(graph.order)):
            return
    elif not may_pull_ahead(graph, first, last):
        return
    # An estimate can be too low, so not even a new best lifts a ban: that would go in circles.
    if time_move(graph, first, last, forwards):
        offer_move(graph, first, last, forwards, FORBIDDEN)
        return
    through, behind, end = lots[ESTIMATE], tails[late.after], _short(graph.spare[first - last])
    for lot in range(len(through)):
        through[lot] = behind[lot] + end
    for i in range(first - last + 1):
        onward = tails[by_lot.exits[after_move(graph, first, last, forwards, i)]]
        end = _short(graph.spare[i])
        for lot in range(len(through)):
            through[lot] = max(through[lot], _short(onward[lot] + end))
    old, start = tails[path[first]], _short(early.end - early.duration)
    finishes, dues, weights, total = lots[FINISH], lots[DUE], lots[WEIGHT], _short(0)
    for lot in range(len(through)):
        # A lot whose longest path runs elsewhere cannot gain.
        gains = _short(old[lot] + start) == finishes[lot]
        finish = through[lot] if gains else max(through[lot], finishes[lot])
        total = _short(total + _short(weights[lot] * max(_short(0), _short(finish - dues[lot]))))
    offer_move(graph, first, last, forwards, signed(total))


@part
def _weigh_path(graph: Graph, by_lot: ByLot, number: int) -> None:
    nodes, path, none = graph.nodes, graph.path, len(graph.order)
    while number != none:
        path[0], first, node = number, 0, nodes[number]
        while node.before != none and nodes[node.before].end == node.end - node.duration:
            first += 1
            path[first], node = node.before, nodes[node.before]
        for i in range(1, first + 1):
            for forwards in range(1 + (i > 1)):
                _weigh(graph, by_lot, i, signed(0), forwards > 0)
            for forwards in range(min(2, first - i)):
                _weigh(graph, by_lot, first, i, forwards > 0)
        waited = nodes[node.lot_before].end == node.end - node.duration
        number = signed(node.lot_before) if waited else none


@kernel
def walk_to_due_dates(graph: Graph, by_lot: ByLot, turns: int) -> int:
    """Take so many turns, or fewer if nothing is late. Returns how many."""
    lots, low, high = by_lot.lots, 0, len(graph.order) - 1
    for turn in range(turns):
        renew_ends(graph, low)
        _renew_tails(graph, by_lot, high)
        total = count = 0
        for lot in range(len(graph.lasts)):
            lots[FINISH, lot] = graph.nodes[graph.lasts[lot]].end
            total += lots[WEIGHT, lot] * max(0, lots[FINISH, lot] - lots[DUE, lot])
            graph.spare[count] = graph.lasts[lot]
            count += lots[FINISH, lot] > lots[DUE, lot]
        note_value(graph, total * TIES + count)
        if not count:
            return turn
        _weigh_path(graph, by_lot, graph.spare[below(graph.stream, count)])
        low, high = make_move(graph) if graph.walks[0].ties else (len(graph.order), -1)
    return turns
