"""One browser tab's work on the board: its unsaved changes, and carrying out its commands."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from shoptwin.base.errors import InputError, ShoptwinError
from shoptwin.dashboard.board.request import Command
from shoptwin.dashboard.board.tasks import TaskKey
from shoptwin.dashboard.board.unsaved import UnsavedChanges
from shoptwin.reporting.view import View
from shoptwin.service.library import title
from shoptwin.shop.display import parse_moment
from shoptwin.shop.model import Pin, Shop
from shoptwin.shop.plan import Plan

# A plan's file in the workspace, with its version, and the index of one of its schedules.
Source = tuple[str, tuple[int, int], int]

_OUT_OF_STEP = (
    "The server no longer had the changes on screen, as after a restart. "
    "Nothing was done, and the board shows what it has."
)
_OTHER_SCHEDULE = "That change was meant for the schedule that was open before. Nothing was done."


class Note(NamedTuple):
    """What the board says of the last command. `tone` is "good", "bad" or "draft"."""

    tone: str
    lines: list[str]


class Desk:
    """Each saved schedule has its own unsaved changes, so looking at another plan loses nothing.

    `done` is the id of the last command, and `note` its outcome where that needs saying.
    """

    def __init__(self) -> None:
        # Streamlit may begin a tab's next run while a repair still holds up the last.
        self.turn = threading.Lock()
        self.done: str | None = None
        self.note: Note | None = None
        self._unsaved: dict[Source, UnsavedChanges] = {}
        self._source: Source | None = None
        self._kept_as: str | None = None

    @property
    def source(self) -> str:
        """The open schedule, as a browser names it in its commands."""
        return str(self._source)

    def open(self, source: Source, saved: View) -> UnsavedChanges:
        # The note of a plan that was just kept goes along to it.
        if source != self._source and title(source[0]) != self._kept_as:
            self.note = self._kept_as = None
        self._source = source
        self._unsaved = {key: unsaved for key, unsaved in self._unsaved.items() if unsaved.repairs}
        return self._unsaved.setdefault(source, UnsavedChanges(saved))

    def carry_out(
        self, command: Command, unsaved: UnsavedChanges, save: Callable[[Plan], str]
    ) -> None:
        """`save` stores a new plan and returns its title."""
        if command.id == self.done:
            return
        self.done, self.note, self._kept_as = command.id, None, None
        if command.source != self.source:
            self.note = Note("bad", [_OTHER_SCHEDULE])
            return
        if command.changes != len(unsaved.repairs):
            self.note = Note("bad", [_OUT_OF_STEP])
            return
        try:
            match command.kind:
                case "pin":
                    unsaved.pin(_pin_of(unsaved.view.shop, command))
                case "unpin":
                    unsaved.unpin(_step_of(command))
                case "undo":
                    unsaved.undo()
                case "discard":
                    unsaved.discard()
                case "keep":
                    self._keep(unsaved, save)
        except ShoptwinError as error:
            lead = "The plan was not saved:" if command.kind == "keep" else "Nothing has changed:"
            self.note = Note("bad", [lead, *str(error).splitlines()])

    def _keep(self, unsaved: UnsavedChanges, save: Callable[[Plan], str]) -> None:
        if not unsaved.repairs:
            raise InputError("There is no change to keep.")
        self._kept_as = save(unsaved.view.plan)
        unsaved.discard()
        rest = "Every page now shows it. The plan that it came from is unchanged, and still listed."
        self.note = Note("good", [f'Kept as the plan "{self._kept_as}".', rest])


def _step_of(command: Command) -> TaskKey:
    if command.step is None:
        raise InputError("No step was named.")
    return command.step


def _pin_of(shop: Shop, command: Command) -> Pin:
    step = _step_of(command)
    start = None if command.start is None else parse_moment(shop, str(command.start))
    return Pin(step.job, step.op, step.lot, command.machine, command.worker, start)
