"""What a replan changed, for people."""

from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import say
from shoptwin.planning.replan import Replan
from shoptwin.reporting.content.cells import (
    Table,
)
from shoptwin.reporting.content.moves import move_list
from shoptwin.shop.display import job_label, moment

_MOVES_SHOWN = 40


def print_moves(result: Replan, at: float) -> None:
    shop, new = result.plan.shop, result.plan.recommended
    partly = [job for job in shop.jobs if 0 < result.pieces_left[job.id] < job.quantity]
    if partly:
        counts = [(job_label(shop, j.id), j.quantity, result.pieces_left[j.id]) for j in partly]
        print_table(Table(["Order", "Ordered", "Left"], counts), "Orders partly finished")
    moved = move_list(shop, result.moves, new, _MOVES_SHOWN)
    if moved.table.rows:
        cut = " (--json lists all)" if len(result.moves) > len(moved.table.rows) else ""
        print_table(moved.table, f"What moved{cut}")
    if not (new.operations or new.trips):
        say(f"\nFrom {moment(shop, at)}: nothing is left to plan.")
        return
    say(
        f"\nFrom {moment(shop, at)}: {moved.sentence} Done at {moment(shop, new.makespan or 0)}; "
        f"it was {moment(shop, result.before.makespan or 0)}."
    )
