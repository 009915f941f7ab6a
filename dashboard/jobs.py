"""Long work, each piece in a process of its own, so that pages stay quick and reloads lose nothing.

A task saves its own result. If the server dies, its tasks stop and save what they have.
"""

import logging
import multiprocessing
import signal
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from shoptwin.base.errors import ShoptwinError

State = Literal["waiting", "running", "done", "failed", "cancelled"]
UNEXPECTED = "Something went wrong inside shoptwin. The details are in the server's log."
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Update:
    """`done` runs from 0 to 1; `front` holds the best schedules' two objectives so far."""

    text: str = "Starting"
    done: float = 0
    front: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Controls:
    """What a task is given."""

    threads: int
    report: Callable[[Update], None]
    stop: threading.Event


# Returns the name of the file it saved. It must survive pickling.
Task = Callable[[Controls], str]


@dataclass
class Job:
    """`about` is for whoever shows the job; the queue does not look at it."""

    title: str
    about: Any = None
    id: str = field(default_factory=lambda: uuid.uuid4().hex[:10])
    state: State = "waiting"
    update: Update = field(default_factory=Update)
    result: str = ""
    error: str = ""
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")


class JobQueue:
    """Runs two jobs at once on half the cores each, so that one person never holds up another."""

    def __init__(self, cores: int) -> None:
        self._slots = min(2, cores)
        self._threads = cores // self._slots
        self._jobs: dict[str, Job] = {}
        self._turn = threading.Condition()

    def submit(self, title: str, task: Task, about: Any = None) -> Job:
        job = Job(title, about)
        with self._turn:
            self._jobs[job.id] = job
        threading.Thread(target=self._attend, args=(job, task), daemon=True).start()
        return job

    def get(self, job_id: str) -> Job | None:
        return self._jobs.get(job_id)

    def active(self) -> list[Job]:
        """Oldest first, which is the order in which they run."""
        with self._turn:
            return [job for job in self._jobs.values() if job.active]

    def stop(self, job: Job) -> None:
        with self._turn:
            job.stop.set()
            self._turn.notify_all()

    def close(self) -> None:
        """Stop everything, and wait until what was found is saved."""
        with self._turn:
            for job in self.active():
                self.stop(job)
            self._turn.wait_for(lambda: not self.active())

    def _attend(self, job: Job, task: Task) -> None:
        with self._turn:
            self._turn.wait_for(lambda: job.stop.is_set() or job in self.active()[: self._slots])
        state: State = "cancelled"
        try:
            if not job.stop.is_set():
                job.state = "running"
                state = self._run(job, task)
        except Exception:
            _log.exception("The job %r ended without a result.", job.title)
            state, job.error = "failed", UNEXPECTED
        with self._turn:
            job.state = state
            self._turn.notify_all()

    def _run(self, job: Job, task: Task) -> State:
        context = multiprocessing.get_context("spawn")
        news, to_server = context.Pipe(duplex=False)
        from_server, lifeline = context.Pipe(duplex=False)
        process = context.Process(target=_work, args=(task, self._threads, to_server, from_server))
        with to_server, from_server:
            process.start()
        try:
            while True:
                if job.stop.is_set():
                    lifeline.close()
                if not news.poll(0.1):
                    continue
                kind, content = news.recv()
                if kind == "update":
                    job.update = content
                elif kind == "done":
                    job.result = content
                    return "done"
                else:
                    job.error = content
                    return "cancelled" if job.stop.is_set() else "failed"
        finally:
            lifeline.close()
            news.close()
            process.join()


def _work(task: Task, threads: int, to_server: Any, from_server: Any) -> None:
    """The job's process. The server asks it to stop by closing its pipe, as dying does too."""
    stop = threading.Event()
    for interruption in (signal.SIGINT, signal.SIGTERM):
        signal.signal(interruption, lambda *_: stop.set())

    def watch() -> None:
        with suppress(EOFError, OSError):
            from_server.recv()
        stop.set()

    def send(kind: str, content: object) -> None:
        with suppress(OSError):
            to_server.send((kind, content))

    threading.Thread(target=watch, daemon=True).start()
    try:
        send("done", task(Controls(threads, lambda update: send("update", update), stop)))
    except ShoptwinError as error:
        send("failed", str(error))
