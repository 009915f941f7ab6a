"""One way in which a schedule breaks the rules of its shop."""

from dataclasses import dataclass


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
