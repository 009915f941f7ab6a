"""Components and tools: what ties a lot to other lots."""

from shoptwin.optimizer.jit import part
from shoptwin.optimizer.modgwo.kernels.arrays import Ints, Problem
from shoptwin.optimizer.records import Record


@part
def await_components(problem: Problem, row: Ints, number: int, lot: int) -> None:
    """Before a lot's first task: it is ready once its components are."""
    record = problem.lots[lot]
    if number == record.first_task:
        for link in range(record.first_component, record.first_assembly):
            row[lot] = max(row[lot], row[problem.links[link]])


@part
def tool_free(row: Ints, tool: Record) -> int:
    soonest = row[tool.free_at]
    for place in range(tool.free_at + 1, tool.free_at + tool.count):
        soonest = min(soonest, row[place])
    return soonest


@part
def take_tool(row: Ints, tool: Record, start: int, end: int) -> None:
    """Of those that are free, the one that has lain idle least."""
    best = -1
    for place in range(tool.free_at, tool.free_at + tool.count):
        if row[place] <= start and (best < 0 or row[place] > row[best]):
            best = place
    row[best] = end
