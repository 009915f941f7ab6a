import subprocess
import sys
from pathlib import Path

import pytest

from shoptwin.service.activities import UNEXPECTED, ActivityQueue
from tests.service.actions import crash, refuse, until_stopped, wait_until


@pytest.fixture
def queue():
    queue = ActivityQueue(cores=6)
    yield queue
    queue.close()


def test_work_beyond_the_cores_waits_and_stop_keeps_the_result(queue):
    first, second, third, fourth = (queue.submit("search", until_stopped) for _ in range(4))
    wait_until(lambda: first.update.front and second.update.front)
    assert (third.state, fourth.state) == ("waiting", "waiting")

    queue.stop(first)
    wait_until(lambda: third.state == "running")
    assert (first.state, first.result) == ("done", "kept on 3 threads")
    assert (second.state, fourth.state) == ("running", "waiting")

    queue.stop(fourth)
    wait_until(lambda: fourth.state == "cancelled")
    queue.close()
    assert (second.state, third.state) == ("done", "done")


def test_a_refusal_keeps_its_words_and_a_crash_frees_its_place(queue):
    refused, crashed, last = (queue.submit("search", action) for action in (refuse, crash, refuse))
    wait_until(lambda: not queue.active())
    assert (refused.state, refused.error) == ("failed", "Nothing fits.")
    assert (crashed.state, crashed.error) == ("failed", UNEXPECTED)
    assert last.error == "Nothing fits."


def test_an_activity_saves_what_it_has_when_the_server_is_killed(tmp_path):
    script = (
        "import pathlib, sys, time\n"
        "from functools import partial\n"
        "from shoptwin.service.activities import ActivityQueue\n"
        "from tests.service.actions import save_when_stopped\n"
        "ActivityQueue(1).submit('', partial(save_when_stopped, pathlib.Path(sys.argv[1])))\n"
        "time.sleep(600)"
    )
    server = subprocess.Popen(
        [sys.executable, "-c", script, tmp_path], cwd=Path(__file__).parents[2]
    )
    try:
        wait_until((tmp_path / "started").exists)
        assert not (tmp_path / "saved").exists()
    finally:
        server.kill()
        server.wait()
    wait_until((tmp_path / "saved").exists)


def test_only_the_last_ended_activities_are_kept(queue, monkeypatch):
    monkeypatch.setattr(queue, "_run", lambda *_: "done")
    submitted = [queue.submit("search", refuse) for _ in range(25)]
    wait_until(lambda: not queue.active())
    assert sum(queue.get(activity.id) is not None for activity in submitted) == 20
