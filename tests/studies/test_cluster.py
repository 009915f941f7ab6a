import socket
import subprocess
import sys
import threading
import time

import pytest

from shoptwin.base.errors import InputError
from shoptwin.studies.fleet import fleet
from shoptwin.studies.runner import Call, Runner, cluster
from shoptwin.studies.searches import Budget
from shoptwin.studies.simulation.study import simulate
from tests.support.shops import random_shop

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys
from distributed import Worker

async def serve():
    settings = dict(host="127.0.0.1", dashboard_address="127.0.0.1:0", nthreads=1, memory_limit=0)
    async with Worker(sys.argv[1], death_timeout=60, **settings) as worker:
        await worker.finished()

asyncio.run(serve())
"""


@pytest.fixture(scope="module")
def dask():
    """A scheduler and two worker processes on loopback: its address, and the processes."""
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, **local) as scheduler:
        command = [sys.executable, "-c", WORKER, scheduler.scheduler_address]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            scheduler.wait_for_workers(2, timeout=120)
            yield scheduler.scheduler_address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_stopping_a_study_ends_its_runs_on_the_cluster(dask, tmp_path):
    def until_stopped(began, ended, stop):
        open(began, "w").close()
        if stop.wait(60):
            open(ended, "w").close()
        return "cut short"

    began, ended, stop = tmp_path / "began", tmp_path / "ended", threading.Event()
    threading.Thread(target=lambda: (appears(began), stop.set())).start()
    with Runner(scheduler=dask[0], folder=tmp_path, stop=stop) as runner:
        assert runner.run([Call(until_stopped, {"began": str(began), "ended": str(ended)})]) == [
            None
        ]
    assert appears(ended)


def appears(path):
    for _ in range(600):
        if not path.exists():
            time.sleep(0.05)
    return path.exists()


def test_an_error_on_the_cluster_reaches_the_caller(dask, tmp_path):
    def refuse(stop):
        raise InputError("no good")

    with (
        Runner(scheduler=dask[0], folder=tmp_path) as runner,
        pytest.raises(InputError, match="good"),
    ):
        runner.run([Call(refuse, {})])


def test_a_simulation_on_the_cluster_gives_the_local_results(dask, tmp_path):
    shop = random_shop(3, "layout", "workers", jobs=4)
    settings = {"days": 2, "orders_per_day": 20, "runs": 3}
    # A user's own rule must travel too.
    settings["rule"] = lambda waiting: -waiting.time
    local = simulate(shop, threads=1, folder=tmp_path / "local", **settings)
    assert simulate(shop, scheduler=dask[0], folder=tmp_path, **settings) == local
    assert local.figures["lead_time"].low < local.figures["lead_time"].high


def test_a_cluster_that_loses_a_worker_midway_gives_the_local_results(dask, tmp_path):
    address, workers = dask

    def kill_one(status):
        if status.done == 3:
            workers[0].kill()

    shop, budget = random_shop(3, "layout", "workers", jobs=8), Budget(iterations=2, seeds=2)
    local = fleet(shop, [1, 2, 3], budget=budget, threads=1, folder=tmp_path / "local")
    remote = fleet(
        shop, [1, 2, 3], budget=budget, scheduler=address, folder=tmp_path, report=kill_one
    )
    assert workers[0].wait(10) != 0
    assert remote.complete
    for ours, theirs in zip(local.fleets, remote.fleets, strict=True):
        assert (ours.by_seed, ours.plan.schedules) == (theirs.by_seed, theirs.plan.schedules)


def test_an_address_without_a_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        runner = Runner(scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}", folder=tmp_path)
        with runner, pytest.raises(InputError, match="no Dask scheduler answers"):
            runner.run([Call(print, {})])


SCHEDULER = """
import asyncio, os
from distributed import Scheduler

async def serve():
    async with Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        while not scheduler.tasks:
            await asyncio.sleep(0.05)
        os._exit(0)

asyncio.run(serve())
"""
STUDY = """
import sys
from shoptwin.cli.main import run
from shoptwin.studies.runner import cluster

cluster._CONNECT_SECONDS = 2
sys.exit(run(["fleet", "toy", "--agvs", "1-2", "--iterations", "1", "--scheduler", sys.argv[1]]))
"""


def test_a_lost_scheduler_is_told_without_a_traceback(tmp_path):
    command = [sys.executable, "-c", SCHEDULER]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as scheduler:
        try:
            address = scheduler.stdout.readline().decode().strip()
            study = [sys.executable, "-c", STUDY, address]
            done = subprocess.run(study, capture_output=True, text=True, cwd=tmp_path, timeout=120)
        finally:
            scheduler.kill()
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith(f"{address}: the cluster could not finish")
    assert "Traceback" not in done.stderr and "distributed" not in done.stderr
