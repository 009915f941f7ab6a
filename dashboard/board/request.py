"""What the board in a browser asks of the server."""

from typing import Literal

from pydantic import BaseModel, ValidationError

from shoptwin.base.errors import InputError
from shoptwin.dashboard.board.tasks import TaskKey


class Command(BaseModel):
    """A change. The browser repeats it until it hears its `id` back, and it is carried out once.

    "pin" replaces any pin of `step`. Its `start` is a time in the shop's unit, or as typed.
    `source` is the saved schedule that the browser showed, with so many unsaved `changes`.
    """

    id: str
    kind: Literal["pin", "unpin", "undo", "discard", "keep"]
    source: str
    changes: int
    step: TaskKey | None = None
    machine: str | None = None
    worker: str | None = None
    start: float | str | None = None


class Request(BaseModel):
    """`has` is the key of the drawing in the browser; `order` and `task` are selected there."""

    id: str | None = None
    has: str | None = None
    order: str | None = None
    task: TaskKey | None = None
    command: Command | None = None


def request_from(sent: object) -> Request:
    try:
        return Request.model_validate(sent or {})
    except ValidationError as error:
        raise InputError("The board sent something unreadable. Reload the page.") from error
