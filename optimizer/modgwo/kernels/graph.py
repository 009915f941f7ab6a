"""A solution as a graph of tasks, for shops in which a step needs its machine and nothing else.

A block is a run of a longest path on one machine. A move takes a step from one end of a part of a
block to the other, and is judged by the times around that part alone (Balas and Vazacopoulos 1998).
Paths and blocks are listed last task first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import Ints, signed
from shoptwin.optimizer.random_stream import Stream, below
from shoptwin.optimizer.records import Record, Records, record_type

# A task. One more, of no duration, stands for every missing neighbour.
NODE = record_type(
    duration=np.int64,
    release=np.int64,
    end=np.int64,  # at the earliest
    tail=np.int64,  # from its start to the end of all
    lot_before=np.uint32,
    lot_after=np.uint32,
    before=np.uint32,  # on its machine
    after=np.uint32,
    position=np.uint32,
    column=np.uint32,  # tells it from the tasks that it can share a machine with
    option=np.uint32,
    first_option=np.uint32,
    end_option=np.uint32,
    mark=np.int64,
)
# A task on one of its machines.
PLACE = record_type(
    duration=np.int64,
    release=np.int64,
    machine=np.int64,
    banned_until=np.int64,  # the turn until which the task may not come back
)
WALK = record_type(
    turn=np.int64,
    best=np.int64,  # value of the objective
    tenure=np.int64,  # a move may not be undone for this many turns, or up to twice as many
    load_weight=np.float64,  # of the time that a step takes longer on another machine
    # The best move of this turn so far: `mover` passes all up to `target`.
    mover=np.int64,
    target=np.int64,
    option=np.int64,  # unless -1, it takes this option instead, and follows `target` there
    estimate=np.int64,
    ties=np.int64,
)
# The estimate of a move that is made only if there is no other.
FORBIDDEN = 2**61


class Graph(NamedTuple):
    walks: Records  # one
    nodes: Records
    order: NDArray[np.uint32]
    best_order: NDArray[np.uint32]
    best_nodes: Records
    places: Records  # by option
    cursors: NDArray[np.uint32]  # by machine: one of its tasks
    lasts: Ints  # each lot's last task
    forbidden: Ints  # [task, column]: the turn until which it may not come before that task again
    path: NDArray[np.uint32]
    spare: Ints
    stream: Stream


@part
def renew_ends(graph: Graph, low: int) -> None:
    nodes = graph.nodes
    for number in graph.order[low:]:
        node = nodes[number]
        ready = max(nodes[node.lot_before].end, nodes[node.before].end, node.release)
        node.end = ready + node.duration


@part
def note_value(graph: Graph, value: int) -> None:
    walk = graph.walks[0]
    walk.turn, walk.estimate, walk.ties = walk.turn + 1, FORBIDDEN, 0
    if value < walk.best:
        walk.best = value
        for i in range(len(graph.order)):
            graph.best_order[i], graph.best_nodes[i] = graph.order[i], graph.nodes[i]


@part
def after_move(graph: Graph, first: int, last: int, forwards: bool, i: int) -> int:
    """The task that comes i-th once path[first] has moved behind path[last], or that before it."""
    if forwards:
        return signed(graph.path[first if i == first - last else first - 1 - i])
    return signed(graph.path[first + 1 - i if i else last])


@part
def may_pull_ahead(graph: Graph, first: int, last: int) -> bool:
    """Whether no way can lead from path[first] to path[last] through the latter's lot."""
    early, before = graph.nodes[graph.path[first]], graph.nodes[graph.path[last]].lot_before
    other = graph.nodes[before]
    return bool(before != graph.path[first] and early.end > other.end - other.duration)


@part
def time_move(graph: Graph, first: int, last: int, forwards: bool) -> bool:
    """Put the tasks' new ends in `spare`, and tell whether the move would undo a recent one."""
    nodes, turn = graph.nodes, graph.walks[0].turn
    early, late = nodes[graph.path[first]], graph.path[last]
    end, forbidden = nodes[early.before].end, False
    for i in range(first - last + 1):
        number = after_move(graph, first, last, forwards, i)
        node = nodes[number]
        end = graph.spare[i] = max(end, nodes[node.lot_before].end, node.release) + node.duration
        if forwards:
            forbidden |= graph.forbidden[number, early.column] > turn
        else:
            forbidden |= graph.forbidden[late, node.column] > turn
    return forbidden


@part
def wins(graph: Graph, estimate: int) -> bool:
    """Whether a move is the best of this turn so far. Equal ones have equal chances."""
    walk = graph.walks[0]
    if estimate > walk.estimate:
        return False
    walk.ties, walk.estimate = 1 + walk.ties * (estimate == walk.estimate), estimate
    return not below(graph.stream, walk.ties)


@part
def offer_move(graph: Graph, first: int, last: int, forwards: bool, estimate: int) -> None:
    if wins(graph, estimate):
        walk, path = graph.walks[0], graph.path
        walk.mover, walk.option = path[first if forwards else last], -1
        walk.target = path[last if forwards else first]


@part
def _relink(graph: Graph, walk: Record, side: int) -> None:
    nodes, mover, target = graph.nodes, walk.mover, walk.target
    node, passed = nodes[mover], mover
    expiry = walk.turn + walk.tenure + below(graph.stream, walk.tenure + 2)
    while passed != target:
        if side > 0:
            passed = signed(nodes[passed].after)
            graph.forbidden[mover, nodes[passed].column] = expiry
        else:
            passed = signed(nodes[passed].before)
            graph.forbidden[passed, node.column] = expiry
    nodes[node.before].after, nodes[node.after].before = node.after, node.before
    if side > 0:
        node.before, node.after = target, nodes[target].after
    else:
        node.before, node.after = nodes[target].before, target
    nodes[node.before].after = nodes[node.after].before = mover


@internal
def make_move(graph: Graph) -> tuple[int, int]:
    """Make the best move offered, and return the first and the last position that it changes."""
    nodes, walk = graph.nodes, graph.walks[0]
    since, until = signed(nodes[walk.mover].position), signed(nodes[walk.target].position)
    _relink(graph, walk, 1 if until > since else -1)
    return reorder(graph, since, until)


@internal
def reorder(graph: Graph, since: int, until: int) -> tuple[int, int]:
    """Move the task at one position past the other. Returns both, the lower first."""
    nodes, order, walk = graph.nodes, graph.order, graph.walks[0]
    side = 1 if until > since else -1
    # What depends on the mover goes along, so that the order stays one that can be decoded.
    nodes[walk.mover].mark, graph.spare[0], carried, free = walk.turn, walk.mover, 1, since
    for position in range(since + side, until + side, side):
        number = order[position]
        node = nodes[number]
        of_lot = node.lot_before if side > 0 else node.lot_after
        of_machine = node.before if side > 0 else node.after
        if nodes[of_lot].mark == walk.turn or nodes[of_machine].mark == walk.turn:
            node.mark, graph.spare[carried] = walk.turn, number
            carried += 1
        else:
            order[free], node.position = number, free
            free += side
    for i in range(carried):
        order[free + i * side], nodes[graph.spare[i]].position = graph.spare[i], free + i * side
    return min(since, until), max(since, until)
