import pytest

from shoptwin.dashboard.jobs import UNEXPECTED, JobQueue
from tests.dashboard.tasks import crash, refuse, until_stopped, wait_until


@pytest.fixture
def queue():
    queue = JobQueue(cores=6)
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
    refused, crashed, last = (queue.submit("search", task) for task in (refuse, crash, refuse))
    wait_until(lambda: not queue.active())
    assert (refused.state, refused.error) == ("failed", "Nothing fits.")
    assert (crashed.state, crashed.error) == ("failed", UNEXPECTED)
    assert last.error == "Nothing fits."
