"""The progress of long work, and Ctrl-C during it."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from shoptwin.base.errors import NoScheduleError
from shoptwin.base.interrupt import stop_on_interrupt
from shoptwin.base.ticks import format_time
from shoptwin.cli.printing.terminal import note
from shoptwin.optimizer.request import Status
from shoptwin.shop.display import plain

_COMPILING = "Compiling the search for this computer, once only. That can take a minute."


class StoppedError(NoScheduleError):
    """Ctrl-C came before there was anything to keep."""


class Bar:
    """Progress on stderr: a live bar on a terminal, a line now and then elsewhere."""

    def __init__(self, title: str, stack: ExitStack) -> None:
        self.stop = threading.Event()
        self._title, self._quarters, self._compiled = title, 0, False
        self._live = _live_bar(title, stack) if sys.stderr.isatty() else None

    def report(self, status: Status) -> None:
        if status.stage == "compiling":
            if not self._compiled:
                note(_COMPILING)
            self._compiled = True
            return
        text = ""
        if status.front:
            first, work = (format_time(min(values)) for values in zip(*status.front, strict=True))
            text = f"best so far {first}" + (f", gentlest {work}" if work != "0" else "")
        self.update(status.done, text)

    def update(self, done: float, text: str = "") -> None:
        if self._live:
            self._live.update(self._live.task_ids[0], completed=done, text=plain(text))
        elif self._quarters < int(4 * done) < 4:
            self._quarters = int(4 * done)
            note(f"{self._title}: {done:.0%}" + (f", {text}" if text else ""))


def _live_bar(title: str, stack: ExitStack) -> Any:
    from rich import progress as bars
    from rich.console import Console

    live = bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(bar_width=24),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.fields[text]}", markup=False),
        console=Console(file=sys.stderr, markup=False, emoji=False, highlight=False),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )
    live.add_task(plain(title), total=1, text="")
    return stack.enter_context(live)


@contextmanager
def progress(title: str) -> Iterator[Bar]:
    """Inside, Ctrl-C sets the bar's `stop` instead of ending the program."""
    with ExitStack() as stack:
        bar = Bar(title, stack)
        stack.enter_context(stop_on_interrupt(bar.stop))
        try:
            yield bar
        except NoScheduleError as error:
            if bar.stop.is_set():
                raise StoppedError(str(error)) from error
            raise
