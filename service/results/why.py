"""Why a run ends when it does, as JSON."""

from dataclasses import asdict
from typing import Any

from shoptwin.twin.run import Run
from shoptwin.twin.why import Why

# Each chain can be as long as the schedule, so that those of all late orders would be too much.
_LATE_CHAINS = 50


def why_json(run: Run, answer: Why) -> dict[str, Any]:
    def reason(why: Why, chain: bool) -> dict[str, Any]:
        links = {"chain": [asdict(link) for link in why.chain]} if chain else {}
        return {"bottleneck": why.bottleneck, "parts": why.parts} | links

    latest = enumerate(latest_first(run, answer))
    late = {job: reason(answer.late[job], rank < _LATE_CHAINS) for rank, job in latest}
    return reason(answer, True) | ({"late": late} if late else {})


def latest_first(run: Run, answer: Why) -> list[str]:
    return sorted(answer.late, key=lambda job: -run.lateness[job])
