"""Hands calls to a pool, saves what ends, and skips what was saved before."""

import json
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Any, Self, TypedDict

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.optimizer.request import usable_cores
from shoptwin.studies.runner.call import Call
from shoptwin.studies.runner.cluster import ClusterPool
from shoptwin.studies.runner.local import LocalPool
from shoptwin.studies.runner.store import Store


@dataclass(frozen=True)
class StudyStatus:
    """`done` of `total` runs have ended, `reused` of them earlier. `label` names the latest."""

    done: int
    total: int
    reused: int = 0
    label: str = ""

    @property
    def share(self) -> float:
        return self.done / max(1, self.total)


class Running(TypedDict, total=False):
    """Where and how a study's runs happen: the keywords that it passes on to its Runner."""

    threads: int | None
    scheduler: str | None
    folder: str | os.PathLike[str] | None
    fresh: bool
    report: Callable[[StudyStatus], None] | None
    stop: threading.Event | None


class Runner:
    """A context manager whose workers last for all calls of `run`.

    `threads` is the number of runs at once on this machine, and `total` the number of calls that
    the whole study will have. With `fresh`, saved results are not read.
    """

    def __init__(
        self,
        *,
        threads: int | None = None,
        scheduler: str | None = None,
        folder: str | os.PathLike[str] | None = None,
        fresh: bool = False,
        total: int = 0,
        report: Callable[[StudyStatus], None] | None = None,
        stop: threading.Event | None = None,
        remarks: Remarks = UNHEARD,
    ) -> None:
        if threads is not None and threads < 1:
            raise InputError(f"threads must be 1 or more, not {threads}.")
        if threads is not None and scheduler is not None:
            raise InputError("Give threads or a scheduler, not both: a cluster uses its workers.")
        if scheduler is not None and not scheduler.strip():
            raise InputError("The scheduler's address is empty.")
        self._threads, self._scheduler = threads or usable_cores(), scheduler
        self._store, self._fresh = Store(folder, remarks), fresh
        self._remarks = remarks
        self._report = report or (lambda status: None)
        self._stop = stop or threading.Event()
        self._pool: LocalPool | ClusterPool | None = None
        self._done, self._total = 0, total
        self.reused = 0
        self.stopped = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._close()

    def run(self, calls: Sequence[Call]) -> list[Any]:
        """The results in the calls' order; None for those that a stop or Ctrl-C left unfinished."""
        results: dict[str, Any] = {}
        # Equal calls run once.
        unique = {call.key: call for call in calls}
        self._total = max(self._total, self._done + len(calls))
        self._done += len(calls) - len(unique)
        try:
            for key in () if self._fresh else unique:
                if (saved := self._store.load(key)) is not None:
                    results[key] = saved
            self.reused += len(results)
            self._count(len(results), "")
            self._finish([call for key, call in unique.items() if key not in results], results)
        except KeyboardInterrupt:
            self.stopped = True
        if self.stopped:
            self._close()
        return [results.get(call.key) for call in calls]

    def _finish(self, calls: list[Call], results: dict[str, Any]) -> None:
        if not calls:
            return
        if self.stopped or self._stop.is_set():
            self.stopped = True
            return
        if self._pool is None:
            address = self._scheduler
            self._pool = (
                ClusterPool(address, self._remarks) if address else LocalPool(self._threads)
            )
        running: dict[Future[str], Call] = {self._pool.submit(call): call for call in calls}
        while running and not self._stop.is_set():
            ended = wait(running, timeout=0.1, return_when=FIRST_COMPLETED).done
            # Failures come last, so that what ended with them is saved first.
            for future in sorted(ended, key=lambda future: future.exception() is not None):
                call = running.pop(future)
                results[call.key] = json.loads(future.result())
                self._store.save(call.key, results[call.key])
                self._count(1, call.label)
        self.stopped = bool(running)

    def _count(self, ended: int, label: str) -> None:
        self._done += ended
        self._report(StudyStatus(self._done, self._total, self.reused, label))

    def _close(self) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.close()
