"""The steps that one schedule plans differently from another."""

from collections.abc import Sequence
from dataclasses import dataclass

from shoptwin.planning.moves import Move
from shoptwin.reporting.content.cells import Cell, Moment, Table, phrase
from shoptwin.shop.display import count, step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule

_CHANGES = {"machine": "other machine", "worker": "other worker", "agv": "other AGV"}


@dataclass(frozen=True)
class MoveList:
    sentence: str
    table: Table


def move_list(shop: Shop, moves: Sequence[Move], after: Schedule, most: int) -> MoveList:
    """The table has the first `most` of the moves that lead to `after`."""
    sentence = f"{len(moves):,} of {count(len(after.operations), 'step')} moved."
    if len(moves) > most:
        sentence += f" The first {most} are listed."
    rows = [
        [
            step_label(shop, move.job, move.op, move.lot),
            _changes(move),
            _placed(shop, move.before),
            _placed(shop, move.after),
        ]
        for move in moves[:most]
    ]
    return MoveList(sentence, Table(["Step", "What changed", "Before", "After"], rows))


def _changes(move: Move) -> str:
    text = ", ".join(_CHANGES.get(change, change) for change in move.changes)
    return text[:1].upper() + text[1:]


def _placed(shop: Shop, row: Assignment | None) -> Cell:
    if row is None:
        return None
    workers = dict.fromkeys(spell.worker for spell in row.spells)
    return phrase(Moment(shop, row.start), *(f", {name}" for name in (row.machine, *workers)))
