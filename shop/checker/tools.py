"""Tools: no more steps at once than there are of each."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from shoptwin.shop.checker.audit import Audit, span
from shoptwin.shop.schedule import Assignment, planned_order


class ToolTurn(NamedTuple):
    """A row gets its tool from `holder` at `free`. Without one it is from work under way."""

    row: Assignment
    tool: str
    free: int
    holder: Assignment | None


def check_tools(audit: Audit) -> None:
    for row, tool, free, holder in tool_turns(audit):
        if (start := span(row)[0]) < free:
            count = audit.compiled.tools[tool]
            which = f"tool {tool}" if count == 1 else f"one of the {count} of tool {tool}"
            text = (
                f"starts at {audit.moment(start)}, but "
                f"{audit.label(holder) if holder else 'work under way'} holds {which} until "
                f"{audit.moment(free)}{'' if count == 1 else ', and none is free sooner'}"
            )
            audit.report("tool overlap", row, text, tool)


def tool_turns(audit: Audit) -> Iterator[ToolTurn]:
    """The rows that take a tool which was in use before, in planned order."""
    counts, steps = audit.compiled.tools, audit.compiled.step_by_key
    if not counts:
        return
    taken: dict[str, list[tuple[int, int, Assignment | None]]] = defaultdict(list)
    for name, ends in audit.start.tool_free.items():
        taken[name] = [(end, -n, None) for n, end in enumerate(sorted(ends)[-counts[name] :], 1)]
        taken[name].sort()
    for turn, row in enumerate(sorted(audit.operations.values(), key=planned_order)):
        if (tool := steps[row.job, row.lot, row.op].tool) is None:
            continue
        if len(taken[tool]) >= counts[tool]:
            free, _, holder = heappop(taken[tool])
            yield ToolTurn(row, tool, free, holder)
        heappush(taken[tool], (span(row)[1], turn, row))
