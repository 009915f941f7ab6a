"""What the board shows besides the drawing: pins, moves, the cost, and why a task starts then."""

from shoptwin.dashboard.board.desk import Desk, Note
from shoptwin.dashboard.board.drawing import Drawing, Json
from shoptwin.dashboard.board.reasons import reasons_for
from shoptwin.dashboard.board.tasks import NONE, TaskKey
from shoptwin.dashboard.board.unsaved import UnsavedChanges
from shoptwin.planning.moves import Move
from shoptwin.planning.replan import Replan
from shoptwin.reporting.content.moves import cost_sentence
from shoptwin.reporting.markup import NOTATION
from shoptwin.reporting.wording import when
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Pin, Shop
from shoptwin.twin.why import Why


def status_of(
    desk: Desk,
    unsaved: UnsavedChanges,
    drawing: Drawing,
    selected: TaskKey | None,
    chain: Why | None,
) -> Json:
    """Tasks go by their numbers in the drawing."""
    number_of, pins = drawing.number_of, unsaved.pins
    moved = {_key(move): move for move in unsaved.total.moves} if unsaved.total else {}
    note = _note(desk, unsaved)
    return {
        "done": desk.done,
        "source": desk.source,
        "changes": len(unsaved.repairs),
        "note": note and note._asdict(),
        "pins": [_pin(unsaved.view.shop, key, pin, drawing) for key, pin in pins.items()],
        "moved": [number_of[key] for key, move in moved.items() if move.real and key in number_of],
        "origins": [
            {"task": number_of[key], **origin}
            for key in pins
            if key in moved and key in number_of and (origin := _origin(moved[key]))
        ],
        "why": _why(drawing, selected, pins.get(selected)) if selected in number_of else None,
        "chain": chain and _chain(drawing, chain),
    }


def _key(move: Move) -> TaskKey:
    return TaskKey(move.job, move.lot, move.op)


def _note(desk: Desk, unsaved: UnsavedChanges) -> Note | None:
    if unsaved.total is None:
        return desk.note
    if desk.note:
        return Note(desk.note.tone, [*desk.note.lines, f"Not saved yet: {_cost(unsaved.total)}"])
    changes = len(unsaved.repairs)
    rest = "Not saved yet: other pages still show the plan as it was."
    if changes > 1:
        rest = f"Not saved yet. All {changes} changes together: {_cost(unsaved.total)}"
    return Note("draft", [_cost(unsaved.repairs[-1]), rest])


def _cost(result: Replan) -> str:
    return NOTATION.write(cost_sentence(result))


def _pin(shop: Shop, key: TaskKey, pin: Pin, drawing: Drawing) -> Json:
    fixed = (pin.machine, pin.worker, None if pin.start is None else when(shop, pin.start))
    return {
        "step": key,
        "task": drawing.number_of.get(key, NONE),
        "machine": pin.machine,
        "worker": pin.worker,
        "start": pin.start,
        "text": f"{step_label(shop, pin.job, pin.op, pin.lot)}: {', '.join(filter(None, fixed))}",
    }


def _origin(move: Move) -> Json | None:
    was = move.before
    if was is None:
        return None
    return {"machine": was.machine, "worker": was.worker, "start": was.start, "end": was.end}


def _why(drawing: Drawing, key: TaskKey, pin: Pin | None) -> Json:
    reasons = reasons_for(drawing.run, key, pinned=pin is not None and pin.start is not None)
    return {
        "task": drawing.number_of[key],
        "reasons": [
            {"text": text, "task": drawing.number_of.get(other, NONE) if other else NONE}
            for text, other in reasons
        ],
    }


def _chain(drawing: Drawing, why: Why) -> list[int]:
    keys = {TaskKey(link.job or "", link.lot or 0, link.op or 0, link.trip) for link in why.chain}
    return sorted(drawing.number_of[key] for key in keys if key in drawing.number_of)
