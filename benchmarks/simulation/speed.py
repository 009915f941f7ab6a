"""How fast a run by rules is: beside other simulators, over many days, and on two cores."""

import json
import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import shoptwin
from benchmarks.quality.bench import header, line
from benchmarks.simulation.shops import MINUTES_A_DAY, ten_machine_shop
from benchmarks.simulation.trace import MACHINES, read_trace

# Every job visits each machine, for 25 minutes on average, and the load is 0.85.
_ORDERS_PER_DAY = 0.85 * MINUTES_A_DAY / 25
# prodsys needs time in the square of the number of products to build its model.
_FEW_JOBS, _UNTIED_JOBS = 200, 60
_MODELS = {
    "shoptwin_book": ("`shoptwin.simulate`", "shoptwin"),
    "bare_simpy": ("Bare SimPy", "simpy"),
    "ciw_network": ("Ciw", "ciw"),
    "prodsys_system": ("prodsys", "prodsys"),
}


def _measured(given: Namespace, model: str, *arguments: object) -> dict[str, float] | None:
    """None if the model's library is not installed."""
    library = _MODELS[model][1]
    python = given.peers_python if library in ("ciw", "prodsys") else sys.executable
    look = f"import importlib.util as u, sys; sys.exit(not u.find_spec({library!r}))"
    if subprocess.run([python, "-c", look]).returncode:
        return None
    command = [python, "-m", "benchmarks.simulation.timing", model, given.data / "dispatching"]
    return json.loads(subprocess.check_output([str(each) for each in (*command, *arguments)]))


def side_by_side(given: Namespace) -> Iterator[str]:
    trace = read_trace(given.data / "dispatching")
    yield header("Jobs", "Simulator", "Steps a CPU second", "Against shoptwin", "Mean flow time")
    flow_time = fmean(job.finish - job.release for job in trace)
    yield line(f"{len(trace):,}", "jasima's trace", "", "", f"{flow_time:.4f}")
    for jobs in (len(trace), _FEW_JOBS):
        speeds = []
        for model, (name, library) in _MODELS.items():
            if library == "prodsys" and jobs > _FEW_JOBS:
                continue
            if not (found := _measured(given, model, jobs, given.repeats)):
                yield line(f"{jobs:,}", name, "not installed", "", "")
                continue
            speeds.append(found["steps_a_second"])
            speed, ratio = f"{speeds[-1]:,.0f}", f"{speeds[-1] / speeds[0]:.2f}"
            yield line(f"{jobs:,}", name, speed, ratio, f"{found['flow_time']:.4f}")


def agreement(given: Namespace) -> Iterator[str]:
    """Each simulator breaks ties in its own way. Without ties, like models give like results."""
    yield header("Simulator", f"Mean flow time of {_UNTIED_JOBS} jobs without ties")
    for model, (name, _) in _MODELS.items():
        found = _measured(given, model, _UNTIED_JOBS, 1, "untied")
        yield line(name, f"{found['flow_time']:.4f}" if found else "not installed")


def _stream(data: Path, days: int) -> tuple[float, float, float, float]:
    """The steps of the finished orders, CPU seconds, peak MB and the mean lead time."""
    shop = ten_machine_shop(read_trace(data / "dispatching"))
    stream = {"rule": "spt", "orders_per_day": _ORDERS_PER_DAY, "warm_up": 0}
    # Imports, and the compiled book that the stream copies from, are paid once.
    shoptwin.simulate(shop, days=1, **stream)
    began = time.process_time()
    figures = shoptwin.simulate(shop, days=days, **stream).figures
    seconds, peak = time.process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    steps = figures["throughput"].value * days * MACHINES
    return steps, seconds, peak / 1024, figures["lead_time"].value


def by_days(given: Namespace) -> Iterator[str]:
    yield header("Days", "Steps", "CPU s", "Steps a CPU second", "Peak MB", "Mean flow time")
    for days in given.days:
        # A process of its own, so that the peak memory is this run's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            steps, seconds, peak, lead = pool.submit(_stream, given.data, days).result()
        speed = f"{steps / seconds:,.0f}"
        yield line(days, f"{steps:,.0f}", f"{seconds:.1f}", speed, f"{peak:.0f}", f"{lead:.0f}")


def by_cores(given: Namespace) -> Iterator[str]:
    shop, seconds = ten_machine_shop(read_trace(given.data / "dispatching")), []
    stream = {"rule": "spt", "orders_per_day": _ORDERS_PER_DAY, "days": given.run_days}
    shoptwin.simulate(shop, **stream | {"days": 1})
    yield header("Runs", "Processes", "Seconds", "Speed-up", "Mean flow time")
    for threads in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            found = shoptwin.simulate(
                shop, runs=given.runs, threads=threads, folder=folder, **stream
            )
            seconds.append(time.perf_counter() - began)
        lead, speed_up = found.figures["lead_time"], f"{seconds[0] / seconds[-1]:.2f}"
        interval = f"{lead.value:.1f} ({lead.low:.1f} to {lead.high:.1f})"
        yield line(given.runs, threads, f"{seconds[-1]:.1f}", speed_up, interval)
