"""Long work, each piece in a process of its own, so that pages stay quick and reloads lose nothing.

An action saves its own result. If the server dies, its actions stop and save what they have.
That is why they cannot share the studies' pool, which ends its processes at once.
"""

import logging
import signal
import threading
import uuid
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from shoptwin.base.errors import ShoptwinError
from shoptwin.studies.runner.process import Child, Line

State = Literal["waiting", "running", "done", "failed", "cancelled"]
UNEXPECTED = "Something went wrong inside shoptwin. The details are in the server's log."
# So many ended activities wait for their tabs to come back. Each may hold a whole shop.
_MOST_ENDED = 20
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Update:
    """`done` runs from 0 to 1; `front` holds the best schedules' two objectives so far."""

    text: str = "Starting"
    done: float = 0
    front: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Controls:
    """What an action is given."""

    threads: int
    report: Callable[[Update], None]
    stop: threading.Event


class Saved(NamedTuple):
    """A file's name, and a `detail` of the result that the file does not hold."""

    name: str
    detail: Any = None


# Returns the name of the file it saved. It must survive pickling.
Action = Callable[[Controls], str | Saved]


@dataclass
class Activity:
    """`about` is for whoever shows the activity; the queue does not look at it."""

    title: str
    about: Any = None
    id: str = field(default_factory=lambda: uuid.uuid4().hex[:10])
    state: State = "waiting"
    update: Update = field(default_factory=Update)
    result: str = ""
    detail: Any = None
    error: str = ""
    stop: threading.Event = field(default_factory=threading.Event)

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "running")


class ActivityQueue:
    """Runs two at once on half the cores each, so that one person never holds up another."""

    def __init__(self, cores: int) -> None:
        self._slots = min(2, cores)
        self._threads = cores // self._slots
        self._activities: dict[str, Activity] = {}
        self._ended: list[str] = []
        self._children: dict[str, Child] = {}
        self._turn = threading.Condition()

    def submit(self, title: str, action: Action, about: Any = None) -> Activity:
        activity = Activity(title, about)
        with self._turn:
            self._activities[activity.id] = activity
        threading.Thread(target=self._attend, args=(activity, action), daemon=True).start()
        return activity

    def get(self, activity_id: str) -> Activity | None:
        return self._activities.get(activity_id)

    def active(self) -> list[Activity]:
        """Oldest first, which is the order in which they run."""
        with self._turn:
            return [activity for activity in self._activities.values() if activity.active]

    def stop(self, activity: Activity) -> None:
        with self._turn:
            activity.stop.set()
            if child := self._children.get(activity.id):
                child.hang_up()
            self._turn.notify_all()

    def close(self) -> None:
        """Stop everything, and wait until what was found is saved."""
        with self._turn:
            for activity in self.active():
                self.stop(activity)
            self._turn.wait_for(lambda: not self.active())

    def _attend(self, activity: Activity, action: Action) -> None:
        with self._turn:
            self._turn.wait_for(
                lambda: activity.stop.is_set() or activity in self.active()[: self._slots]
            )
        state: State = "cancelled"
        try:
            if not activity.stop.is_set():
                activity.state = "running"
                state = self._run(activity, action)
        except Exception:
            _log.exception("The activity %r ended without a result.", activity.title)
            state, activity.error = "failed", UNEXPECTED
        with self._turn:
            self._children.pop(activity.id, None)
            activity.state = state
            self._ended.append(activity.id)
            if len(self._ended) > _MOST_ENDED:
                del self._activities[self._ended.pop(0)]
            self._turn.notify_all()

    def _run(self, activity: Activity, action: Action) -> State:
        with closing(Child(_work)) as child:
            child.send((action, self._threads))
            with self._turn:
                self._children[activity.id] = child
                if activity.stop.is_set():
                    child.hang_up()
            while isinstance(news := child.receive(), Update):
                activity.update = news
        (activity.result, activity.detail), activity.error = news.saved, news.error
        if not news.failed:
            return "done"
        return "cancelled" if activity.stop.is_set() else "failed"


class _Ending(NamedTuple):
    failed: bool
    saved: Saved = Saved("")
    error: str = ""


def _work(server: Line) -> None:
    """The activity's process. The server asks it to stop by hanging up, as dying does too."""
    stop = threading.Event()
    for interruption in (signal.SIGINT, signal.SIGTERM):
        signal.signal(interruption, lambda *_: stop.set())
    action, threads = server.receive()

    def watch() -> None:
        with suppress(EOFError):
            server.receive()
        stop.set()

    def send(news: Update | _Ending) -> None:
        with suppress(EOFError):
            server.send(news)

    threading.Thread(target=watch, daemon=True).start()
    try:
        saved = action(Controls(threads, send, stop))
        send(_Ending(failed=False, saved=Saved(saved) if isinstance(saved, str) else saved))
    except ShoptwinError as error:
        send(_Ending(failed=True, error=str(error)))
