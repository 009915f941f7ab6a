"""Moves of a tabu search that put a step on another machine (Mastrolilli and Gambardella 2000)."""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import signed
from shoptwin.optimizer.modgwo.kernels.graph import FORBIDDEN, Graph, reorder, wins
from shoptwin.optimizer.random_stream import below


@part
def _first_gap(graph: Graph, machine: int, ready: int, onward: int) -> tuple[int, int]:
    """The tasks around the first gap behind all that might lead to a task with these times."""
    nodes, none = graph.nodes, len(graph.order)
    before, after = signed(graph.cursors[machine]), none
    if before != none:
        after = signed(nodes[before].after)
    while before != none and (nodes[before].end > ready or nodes[before].tail <= onward):
        before, after = signed(nodes[before].before), before
    while after != none and nodes[after].end <= ready and nodes[after].tail > onward:
        before, after = after, signed(nodes[after].after)
    graph.cursors[machine] = before if before != none else after
    return before, after


@internal
def weigh_transfers(graph: Graph, number: int) -> None:
    nodes, walk, none = graph.nodes, graph.walks[0], len(graph.order)
    node = nodes[number]
    ready, onward = nodes[node.lot_before].end, nodes[node.lot_after].tail
    left_behind = nodes[node.before].end + nodes[node.after].tail
    # Without a duration, the times would not tell what leads to it from what follows it.
    for option in range(node.first_option, node.end_option if node.duration else node.first_option):
        place = graph.places[option]
        if place.machine == graph.places[node.option].machine:
            continue
        before, after = _first_gap(graph, place.machine, ready, onward)
        least, target = FORBIDDEN, none
        while True:
            start = max(ready, place.release, nodes[before].end)
            through = start + place.duration + max(onward, nodes[after].tail)
            if through < least:
                least, target = through, before
            if nodes[after].tail <= onward or after == none:
                break
            before, after = after, signed(nodes[after].after)
        least = max(least, left_behind)
        extra = signed(walk.load_weight * (place.duration - node.duration))
        if place.banned_until > walk.turn and least >= walk.best:
            least, extra = FORBIDDEN, 0
        if wins(graph, least + extra):
            walk.mover, walk.target, walk.option = number, target, option


@internal
def make_transfer(graph: Graph) -> tuple[int, int]:
    """Returns the first and the last position that it changes."""
    nodes, walk, none = graph.nodes, graph.walks[0], len(graph.order)
    node, before, place = nodes[walk.mover], walk.target, graph.places[walk.option]
    old = graph.places[node.option]
    old.banned_until = walk.turn + walk.tenure + below(graph.stream, walk.tenure + 2)
    nodes[node.before].after, nodes[node.after].before = node.after, node.before
    graph.cursors[old.machine] = node.before if node.before != none else node.after
    after = signed(nodes[before].after if before != none else graph.cursors[place.machine])
    while before == none and after != none and nodes[after].before != none:
        after = signed(nodes[after].before)
    node.before, node.after, node.option = before, after, walk.option
    node.duration, node.release = place.duration, place.release
    nodes[before].after = nodes[after].before = graph.cursors[place.machine] = walk.mover
    since = until = signed(node.position)
    if before != none and nodes[before].position > since:
        until = signed(nodes[before].position)
    elif after != none and nodes[after].position < since:
        until = signed(nodes[after].position)
    return reorder(graph, since, until)
