"""Tabu search for the makespan: the best move on a longest path, turn after turn."""

import numpy as np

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
from shoptwin.optimizer.modgwo.kernels.transfers import make_transfer, weigh_transfers
from shoptwin.optimizer.random_stream import below


@part
def _trace(graph: Graph) -> tuple[int, int]:
    """List a longest path. Returns its number of tasks, and the makespan."""
    nodes, none, makespan, number, ties = graph.nodes, len(graph.order), -1, 0, 0
    for last in graph.lasts:
        if nodes[last].end >= makespan:
            ties = 1 + ties * (nodes[last].end == makespan)
            makespan, number = nodes[last].end, number if below(graph.stream, ties) else last
    count = 0
    while number != none:
        graph.path[count] = number
        count, node = count + 1, nodes[number]
        start = node.end - node.duration
        by_lot, by_machine = nodes[node.lot_before].end == start, nodes[node.before].end == start
        if by_machine and (not by_lot or below(graph.stream, 2)):
            number = signed(node.before)
        else:
            number = signed(node.lot_before) if by_lot else none
    return count, makespan


@internal
def _weigh(graph: Graph, first: int, last: int, forwards: bool) -> None:
    nodes, late = graph.nodes, graph.nodes[graph.path[last]]
    following = nodes[graph.path[first]].lot_after
    if forwards:
        # Otherwise a way might lead through the mover's lot to the target, and close a circle.
        onward = nodes[following].tail - nodes[following].duration
        if following == graph.path[last] or late.tail <= onward:
            return
    elif not may_pull_ahead(graph, first, last):
        return
    forbidden, tail, estimate = time_move(graph, first, last, forwards), nodes[late.after].tail, 0
    for i in range(first - last, -1, -1):
        node = nodes[after_move(graph, first, last, forwards, i)]
        tail = max(tail, nodes[node.lot_after].tail)
        estimate, tail = max(estimate, graph.spare[i] + tail), tail + node.duration
    if forbidden and estimate >= graph.walks[0].best:
        estimate = FORBIDDEN
    offer_move(graph, first, last, forwards, estimate)


@part
def _weigh_blocks(graph: Graph, count: int) -> None:
    """Only a new first or last task of a block can shorten the path."""
    nodes, path, last = graph.nodes, graph.path, 0
    while last < count:
        first = last
        while first + 1 < count and nodes[path[first]].before == path[first + 1]:
            first += 1
        # And not a new first of the path that starts at once, nor a new last of the path.
        opens = first + 1 < count or nodes[path[first]].end > nodes[path[first]].duration
        for i in range(last, first if opens else last):
            for forwards in range(1 + (first - i > 1)):
                _weigh(graph, first, i, forwards > 0)
        for i in range(last + 1, first + 1 - opens if last else 0):
            for forwards in range(1 + (i - last > 1)):
                _weigh(graph, i, last, forwards > 0)
        last = first + 1


@kernel
def walk_to_makespan(graph: Graph, turns: int) -> int:
    """Take so many turns, or fewer if no move is left. Returns how many."""
    nodes, low, high = graph.nodes, 0, len(graph.order) - 1
    for turn in range(turns):
        renew_ends(graph, low)
        for position in range(high, -1, -1):
            node = nodes[graph.order[np.uint32(position)]]
            node.tail = max(nodes[node.lot_after].tail, nodes[node.after].tail) + node.duration
        count, makespan = _trace(graph)
        note_value(graph, makespan)
        _weigh_blocks(graph, count)
        for i in range(count if len(graph.places) else 0):
            if nodes[graph.path[i]].end_option > nodes[graph.path[i]].first_option + 1:
                weigh_transfers(graph, signed(graph.path[i]))
        if not graph.walks[0].ties:
            return turn
        low, high = make_move(graph) if graph.walks[0].option < 0 else make_transfer(graph)
    return turns
