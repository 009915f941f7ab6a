"""The steps that one schedule plans differently from another."""

from collections.abc import Sequence
from dataclasses import dataclass

from shoptwin.formats.tables.sheet import some
from shoptwin.planning.moves import Move
from shoptwin.planning.replan import Replan
from shoptwin.reporting.content.cells import Cell, Length, Moment, Phrase, Table, phrase
from shoptwin.shop.display import count, step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import lateness
from shoptwin.shop.schedule import Assignment, Schedule
from shoptwin.studies.outcome import difference

_CHANGES = {"machine": "other machine", "worker": "other worker", "agv": "other AGV"}
_MOST_NAMED = 3


@dataclass(frozen=True)
class MoveList:
    sentence: str
    table: Table


def move_list(shop: Shop, moves: Sequence[Move], after: Schedule, most: int) -> MoveList:
    """The table has the first `most` of the real changes that lead to `after`."""
    real, small = [move for move in moves if move.real], sum(not move.real for move in moves)
    sentence = f"{len(real):,} of {count(len(after.operations), 'step')} moved"
    if reassigned := sum(move.reassigned for move in moves):
        sentence += f", {reassigned:,} to another machine, worker or AGV"
    sentence += f"; {small:,} shifted by minutes and kept their turn." if small else "."
    if len(real) > most:
        sentence += f" The first {most} are listed."
    rows = [
        [
            step_label(shop, move.job, move.op, move.lot),
            _changes(move),
            _placed(shop, move.before),
            _placed(shop, move.after),
        ]
        for move in real[:most]
    ]
    return MoveList(sentence, Table(["Step", "What changed", "Before", "After"], rows))


def cost_sentence(result: Replan) -> Phrase:
    """Reads like "P104 is now 2 h late; 6 steps moved."."""
    shop, after = result.plan.shop, result.plan.recommended
    was, now = lateness(shop, result.before), lateness(shop, after)
    worse = sorted(
        (job for job in now if now[job] > max(0, was.get(job, 0))), key=lambda job: -now[job]
    )
    parts = [
        phrase(f"{job} is now ", Length(shop, now[job]), " late") for job in worse[:_MOST_NAMED]
    ]
    if worse[_MOST_NAMED:]:
        parts.append(phrase(f"{len(worse) - _MOST_NAMED:,} more are later too"))
    if saved := [job for job in now if was.get(job, 0) > 0 >= now[job]]:
        parts.append(phrase(f"now on time: {some(saved, _MOST_NAMED)}"))
    if not worse:
        parts.insert(
            0,
            phrase(
                "No order is late"
                if max(now.values(), default=0) <= 0
                else "No order is later for it"
            ),
        )
    if change := difference(after.makespan or 0, result.before.makespan or 0):
        parts.append(
            phrase("all is done ", Length(shop, abs(change)), " later" if change > 0 else " sooner")
        )
    small = sum(not move.real for move in result.moves)
    moved = (
        f"{count(len(result.moves) - small, 'step')} moved"
        + f", {small:,} shifted a little" * bool(small)
    )
    return phrase(
        *(each for part in parts for each in (part, "; ")),
        f"{moved}.",
        tone="bad" if worse else "plain",
    )


def _changes(move: Move) -> str:
    text = ", ".join(_CHANGES.get(change, change) for change in move.changes)
    return text[:1].upper() + text[1:]


def _placed(shop: Shop, row: Assignment | None) -> Cell:
    if row is None:
        return None
    workers = dict.fromkeys(spell.worker for spell in row.spells)
    return phrase(Moment(shop, row.start), *(f", {name}" for name in (row.machine, *workers)))
