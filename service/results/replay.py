"""A run of the twin as JSON."""

from dataclasses import asdict

from shoptwin.formats.documents import Json
from shoptwin.service.results.tardiness import tardiness_json
from shoptwin.twin.run import Run


def run_json(run: Run) -> Json:
    return {
        "feasible": run.feasible,
        "makespan": run.makespan,
        "continuous_work": run.continuous_work,
        **tardiness_json(run.schedule),
        "min_rest": run.shop.rules.min_rest,
        "makespan_with_traffic": run.makespan_with_traffic,
        "traffic_delay": run.traffic_delay,
        "violations": [asdict(violation) for violation in run.violations],
        "first_slip": run.first_slip and asdict(run.first_slip),
        "deadlock": run.deadlock and asdict(run.deadlock),
        "notes": run.notes,
        "finish": run.finish,
        "lateness": run.lateness,
        "stretches": run.stretches,
        "use": asdict(run.use),
        "empty_share": run.empty_share,
        "charge": run.charge,
        "peak_buffers": run.peak_buffers,
        "buffer_needed": run.buffer_needed,
    }
