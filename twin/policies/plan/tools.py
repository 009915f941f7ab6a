"""Tools in a run: a step gets one once enough of those planned before it have returned theirs."""

from collections.abc import Iterator

import simpy

from shoptwin.twin.mechanics.clock import Clock
from shoptwin.twin.tasks import NONE, WorkTask
from shoptwin.twin.trace import Trace


class ToolCrib:
    def __init__(self, clock: Clock, trace: Trace) -> None:
        self._clock, self._returns, script = clock, trace.tool_returns, trace.script
        self._waiting: dict[tuple[str, int], simpy.Event] = {}
        for tool in script.by_tool:
            self._returns[tool] = []
            for free in script.tools_under_way(tool):
                clock.process(self._under_way(tool, free))

    def request(self, work: WorkTask, tool: str) -> Iterator[simpy.Event]:
        if work.tool_returns > len(self._returns[tool]):
            self._waiting[tool, work.tool_returns] = self._clock.event()
            yield self._waiting[tool, work.tool_returns]

    def release(self, task: int, tool: str) -> None:
        self._returns[tool].append((self._clock.now, task))
        if waiting := self._waiting.pop((tool, len(self._returns[tool])), None):
            waiting.succeed()

    def _under_way(self, tool: str, free: int) -> simpy.events.ProcessGenerator:
        yield self._clock.at(free)
        self.release(NONE, tool)
