import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from dataclasses import replace

import psutil
import pytest

from shoptwin.base.errors import InputError, ShoptwinError
from shoptwin.base.remarks import Remarks
from shoptwin.shop.model import Job, Machine, Operation, Option, Rules, Shop
from shoptwin.studies.runner import Call, Runner, store

SHOP = Shop((Machine("M1"),), (Job("J1", (Operation((Option("M1", 3),)),)),))


def squares(numbers, log):
    # Nested, so that it is pickled by value as a function in a user's script is.
    def square(number, log, stop):
        print("a call may print")
        with open(log, "a") as file:
            file.write(f"{number}\n")
        return {"square": number * number, "process": os.getpid()}

    return [Call(square, {"number": n, "log": str(log)}, f"run {n}") for n in numbers]


def run(calls, folder, **options):
    with Runner(folder=folder, **{"threads": 1, **options}) as runner:
        return runner.run(calls), runner


def test_results_come_in_order_from_other_processes_that_end_with_the_study(tmp_path):
    seen = []
    calls = squares([3, 1, 2, 3], tmp_path / "log")
    results, _ = run(calls, tmp_path, threads=2, report=seen.append)
    assert [result["square"] for result in results] == [9, 1, 4, 9]
    assert not any(psutil.pid_exists(result["process"]) for result in results)
    assert (seen[-1].done, seen[-1].total) == (4, 4)


def test_saved_runs_are_reused_unless_fresh_or_damaged(tmp_path):
    log = tmp_path / "log"
    run(squares([1, 2], log), tmp_path)
    _, runner = run(squares([1, 2, 3], log), tmp_path)
    assert (runner.reused, log.read_text().split()) == (2, ["1", "2", "3"])
    assert run(squares([1], log), tmp_path, fresh=True)[1].reused == 0
    for saved in tmp_path.glob("run-*.json"):
        saved.write_text('{"key": "cut')
    results, runner = run(squares([2], log), tmp_path)
    assert (results[0]["square"], runner.reused) == (4, 0)


def test_another_shop_setting_or_function_has_another_key():
    def scaled(factor):
        return lambda stop: factor

    base = {"shop": SHOP, "seed": 1, "algorithm": scaled(1)}
    others = [
        {"shop": replace(SHOP, rules=Rules(min_rest=2))},
        {"shop": replace(SHOP, machines=(Machine("M1", buffer=0),))},
        {"seed": 2},
        {"algorithm": scaled(2)},
    ]
    keys = [Call(print, {**base, **other}).key for other in [{}, *others]]
    assert len({*keys, Call(repr, base).key}) == 6
    assert Call(print, {**base, "shop": replace(SHOP)}, "a label").key == keys[0]


@pytest.mark.parametrize("how", ["event", "ctrl-c"])
def test_a_stop_keeps_finished_runs_and_never_saves_one_cut_short(tmp_path, how):
    def until_stopped(stop):
        stop.wait(60)
        return "cut short"

    def report(status):
        if status.done and how == "ctrl-c":
            raise KeyboardInterrupt
        if status.done:
            stop.set()

    stop = threading.Event()
    calls = [*squares([2], tmp_path / "log"), Call(until_stopped, {})]
    results, runner = run(calls, tmp_path, report=report, stop=stop)
    assert (results[0]["square"], results[1], runner.stopped) == (4, None, True)
    assert len(list(tmp_path.glob("run-*.json"))) == 1


def test_an_error_in_a_worker_reaches_the_caller(tmp_path):
    def refuse(stop):
        raise InputError("no good")

    with pytest.raises(InputError, match="no good"):
        run([Call(refuse, {})], tmp_path, threads=2)


def test_a_worker_has_an_empty_standard_input(tmp_path):
    """On Windows, numpy's import hangs while a thread waits on it."""

    def read(stop):
        return os.path.samestat(os.fstat(0), os.stat(os.devnull)) and sys.stdin.read()

    assert run([Call(read, {})], tmp_path, threads=2)[0] == [""]


def test_a_worker_imports_nothing_from_the_working_folder(tmp_path, monkeypatch):
    for name in ("random", "pickle", "optimizer", "twin"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('imported')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if os.path.isabs(entry)])
    assert run(squares([3], tmp_path / "log"), tmp_path, threads=2)[0][0]["square"] == 9


def test_a_run_whose_process_dies_is_tried_once_more(tmp_path):
    def die(times, log, stop):
        with open(log, "a") as file:
            file.write("x")
        if os.path.getsize(log) <= times:
            os._exit(1)
        return "alive"

    once = Call(die, {"times": 1, "log": str(tmp_path / "a")})
    assert run([once], tmp_path, threads=2)[0] == ["alive"]
    with pytest.raises(ShoptwinError, match="seed 7 died twice"):
        run([Call(die, {"times": 2, "log": str(tmp_path / "b")}, "seed 7")], tmp_path, threads=2)


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
def test_a_killed_script_without_a_main_guard_leaves_no_worker_and_resumes(tmp_path):
    (tmp_path / "study.py").write_text(
        textwrap.dedent("""
        import os, time
        from shoptwin.studies.runner import Runner, Call

        def work(number, stop):
            while number and not os.path.exists("go"):
                time.sleep(0.05)
            return number + 10

        report = lambda status: status.label and print(status.label, flush=True)
        with Runner(threads=2, folder="runs", report=report) as runner:
            print(runner.run([Call(work, {"number": n}, f"run{n}") for n in range(2)]))
        """)
    )
    command = [sys.executable, "study.py"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as script:
        assert script.stdout.readline() == "run0\n"
        workers = psutil.Process(script.pid).children()
        script.send_signal(signal.SIGKILL)
    assert workers
    for _ in range(600):
        if not any(map(alive, workers)):
            break
        time.sleep(0.05)
    assert not any(map(alive, workers))
    (tmp_path / "go").touch()
    again = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert again.stdout == "run1\n[10, 11]\n"


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_an_unusable_folder_is_refused_if_named_and_a_warning_if_not(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot hold the study's runs"):
        Runner(folder=tmp_path / "file")
    monkeypatch.setattr(store, "user_cache_path", lambda name: tmp_path / "file")
    remarks = Remarks()
    assert run(squares([5], tmp_path / "log"), None, remarks=remarks)[0][0]["square"] == 25
    assert "cannot be resumed" in remarks.said[0]


def test_a_missing_cluster_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"shoptwin\[cluster\]"):
        run(squares([1], tmp_path / "log"), tmp_path, threads=None, scheduler="tcp://127.0.0.1:1")
