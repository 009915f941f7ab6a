"""One way in which a schedule breaks the rules of its shop."""

from collections.abc import Sequence
from dataclasses import dataclass

# The first violation of a schedule without trips that slips: with a proof, and without one.
CANNOT_RUN, NOT_FOUND = "cannot run", "no trips found"


@dataclass(frozen=True)
class Violation:
    """`kind` is a short fixed word for programs; `message` is a whole sentence for people."""

    kind: str
    message: str
    job: str | None = None
    op: int | None = None
    lot: int | None = None
    resource: str | None = None
    time: float | None = None

    def __str__(self) -> str:
        return self.message


def is_unproven(violations: Sequence[Violation]) -> bool:
    """Whether other trips than those that we found might do away with them all."""
    return bool(violations) and violations[0].kind == NOT_FOUND


def how_it_runs(violations: Sequence[Violation]) -> str:
    """What the figures of a schedule that has these show, after "how" or "as"."""
    if violations and violations[0].kind in (CANNOT_RUN, NOT_FOUND):
        return "it runs with the best trips that we found"
    return "it really runs"


def infeasible(violations: Sequence[Violation]) -> str:
    """What may be said of a schedule that has these, after its name."""
    if is_unproven(violations):
        return "does not run as planned with the trips that we found"
    return "is infeasible"
