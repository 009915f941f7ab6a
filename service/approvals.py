"""Who approved which schedule. Each decision is a file of its own, so none replaces another."""

from dataclasses import dataclass
from datetime import datetime

from shoptwin.base.errors import InputError
from shoptwin.formats.documents import expect_format, read_json, write_json
from shoptwin.formats.records import Record, parse
from shoptwin.service.workspace import Workspace

FORMAT = "shoptwin-approval/1"


class Decision(Record):
    """`schedule` counts from 1. `fingerprint` ties it to the shop and schedule as they were."""

    format: str = FORMAT
    plan: str
    schedule: int
    fingerprint: str
    approved: bool
    by: str
    note: str
    time: str

    @property
    def sentence(self) -> str:
        what = "Approved" if self.approved else "Approval withdrawn"
        who = f" by {self.by}" if self.by else ""
        note = f": {self.note}" if self.note else "."
        return f"{what}{who} on {self.time[:16].replace('T', ' ')}{note}"


@dataclass(frozen=True)
class History:
    """Newest first. `unreadable` holds the faults of files that could not be read."""

    decisions: list[Decision]
    unreadable: list[str]

    def approval(self, fingerprint: str) -> Decision | None:
        last = next((d for d in self.decisions if d.fingerprint == fingerprint), None)
        return last if last and last.approved else None

    def standing(self) -> list[Decision]:
        return [d for d in self.decisions if self.approval(d.fingerprint) is d]


def now() -> str:
    return datetime.now().astimezone().isoformat()


def record(workspace: Workspace, decision: Decision) -> None:
    title = f"approval {decision.time[:10]} {decision.fingerprint}"
    workspace.add("reviews", title, lambda path: write_json(path, decision.model_dump()))


def history(workspace: Workspace) -> History:
    decisions, unreadable = [], list[str]()
    for name in workspace.files("approval"):
        try:
            with workspace.reading(name) as path:
                data = read_json(path)
            expect_format(data, FORMAT, name)
            decisions.append(parse(Decision, data, name))
        except InputError as error:
            unreadable += map(str, error.faults)
    return History(sorted(decisions, key=_instant, reverse=True), unreadable)


def _instant(decision: Decision) -> float:
    try:
        return datetime.fromisoformat(decision.time).timestamp()
    except ValueError:
        return 0
