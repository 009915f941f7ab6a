"""Which search made a plan, and why it stopped."""

from shoptwin.shop.plan import RunInfo
from shoptwin.studies.simulation.as_plan import ALGORITHM as BY_RULES

_ENDINGS = {
    "time limit": "ran to its time limit",
    "iterations": "ran all its iterations",
    "optimal": "stopped, as no schedule can be better",
    "optimal in free flow": "stopped, as no schedule can be better in free flow",
    "no more gain": "stopped early, as it had long found nothing better",
    "interrupted": "was stopped early",
}


def search_sentence(run: RunInfo) -> str:
    """Nothing for a schedule from elsewhere, or for one by rules, whose notes name them."""
    if run.algorithm in ("", BY_RULES):
        return ""
    facts = f"{run.algorithm}, seed {run.seed}, {run.seconds:.1f} s"
    facts += f", shoptwin {run.version}" if run.version else ""
    other = f"stopped ({run.stop_reason})" if run.stop_reason else "stopped"
    return f"The search ({facts}) {_ENDINGS.get(run.stop_reason, other)}."
