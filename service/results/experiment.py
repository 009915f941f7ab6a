"""An experiment's findings as JSON."""

from shoptwin.formats.documents import Json
from shoptwin.studies.experiment.tables import Findings


def findings_json(findings: Findings) -> Json:
    result, keys = findings.result, ("algorithm", "igd", "hv", "best_igd", "best_hv")
    return {
        "algorithms": [dict(zip(keys, r, strict=True)) for r in findings.tables["summary"][1:]],
        "instances": result.instances,
        "case": result.case,
        "seeds": result.seeds,
        "time_limit": result.time_limit,
        "iterations": result.iterations,
        "min_rests": result.min_rests,
        "complete": result.complete,
        "notes": result.cautions,
    }
