"""What a replan changed, as JSON."""

from shoptwin.formats.documents import Json
from shoptwin.formats.records import to_json
from shoptwin.planning.replan import Replan
from shoptwin.service.results.plan import front_json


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
        "reassigned": sum(move.reassigned for move in result.moves),
        "real_moves": sum(move.real for move in result.moves),
        "full": result.full and result.plan.schedules.index(result.full) + 1,
    }
