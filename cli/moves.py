"""What a replan changed, for people and as JSON."""

from shoptwin.cli.front import front_json
from shoptwin.cli.output import say, table
from shoptwin.formats.documents import Json
from shoptwin.formats.records import to_json
from shoptwin.planning.replan import Replan
from shoptwin.shop.display import count, job_label, moment, step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment

_MOVES_SHOWN = 40


def replan_json(result: Replan, at: float) -> Json:
    moves = [{name: to_json(value) for name, value in vars(move).items()} for move in result.moves]
    new = result.plan.recommended
    return front_json(result.plan) | {
        "at": at,
        "makespan": new.makespan,
        "continuous_work": new.continuous_work,
        "makespan_before": result.before.makespan,
        "pieces_left": result.pieces_left,
        "kept": result.kept,
        "moves": moves,
    }


def print_moves(result: Replan, at: float) -> None:
    shop, new = result.plan.shop, result.plan.recommended
    partly = [job for job in shop.jobs if 0 < result.pieces_left[job.id] < job.quantity]
    if partly:
        counts = [[job_label(shop, j.id), j.quantity, result.pieces_left[j.id]] for j in partly]
        table(["Order", "Ordered", "Left"], counts, "Orders partly finished")
    rows = [
        [
            step_label(shop, move.job, move.op, move.lot),
            ", ".join(move.changes),
            move.before and _where(shop, move.before),
            _where(shop, move.after),
        ]
        for move in result.moves[:_MOVES_SHOWN]
    ]
    if rows:
        table(["Step", "Change", "Was", "Now"], rows, "What moved")
    if len(result.moves) > len(rows):
        say(f"And {len(result.moves) - len(rows)} later ones; --json lists all.")
    if not (new.operations or new.trips):
        say(f"\nFrom {moment(shop, at)}: nothing is left to plan.")
        return
    say(
        f"\nFrom {moment(shop, at)}: {count(len(result.moves), 'step')} moved, {result.kept} "
        f"stayed. Done at {moment(shop, new.makespan or 0)}; it was "
        f"{moment(shop, result.before.makespan or 0)}."
    )


def _where(shop: Shop, row: Assignment) -> str:
    return ", ".join(filter(None, [row.machine, row.worker, moment(shop, row.start)]))
