"""Everything that commands print. Users' text is shown as text: no markup, no control codes."""

import json
import os
import shutil
import sys
import textwrap
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TextIO

from shoptwin.base.errors import NoScheduleError
from shoptwin.base.interrupt import stop_on_interrupt
from shoptwin.base.ticks import format_time
from shoptwin.optimizer.request import Status
from shoptwin.shop.display import plain

_COMPILING = "Compiling the search for this computer, once only. That can take a minute."

# Set once a command has printed its JSON object, after which an error must not add another.
json_printed = threading.Event()


class StoppedError(NoScheduleError):
    """Ctrl-C came before there was anything to keep."""


def say(text: str = "") -> None:
    _write(sys.stdout, _wrapped(sys.stdout, text))


def note(text: str) -> None:
    _write(sys.stderr, _wrapped(sys.stderr, text))


def say_where(what: str, path: object, as_json: bool = False) -> None:
    """The last line of a command that wrote a file."""
    (note if as_json else say)(plain(f"{what} is in {path}."))


def _width(stream: TextIO) -> int | None:
    """Only a terminal has one. Files and pipes get whole lines, which are easier to search."""
    return max(40, shutil.get_terminal_size().columns) if stream.isatty() else None


def _wrapped(stream: TextIO, text: str) -> Iterator[str]:
    width = _width(stream)
    for line in map(plain, text.split("\n")):
        if width is None or len(line) <= width:
            yield line
            continue
        yield from textwrap.wrap(
            line,
            width,
            subsequent_indent="    " if line.startswith(" ") else "  ",
            break_long_words=False,
            break_on_hyphens=False,
        )


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    encoding = stream.encoding or "utf-8"
    text = "\n".join(lines).encode(encoding, "backslashreplace").decode(encoding)
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:
        # The reader has had enough, as after "| head". Files and the exit code still matter.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_json(data: dict[str, Any]) -> None:
    text = json.dumps(data, indent=2, allow_nan=False)
    json_printed.set()
    _write(sys.stdout, [text])


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Columns of figures are set to the right. No row or column is left out."""
    from shoptwin.cli.columns import table_lines

    if title:
        say(f"\n{plain(title)}")
    body = [[_cell(value) for value in row] for row in rows]
    _write(sys.stdout, table_lines(list(map(plain, headers)), body, _width(sys.stdout)))


def starred(label: object, recommended: bool) -> str:
    return f"* {label}" if recommended else str(label)


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return format_time(value) if isinstance(value, float) else plain(str(value))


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
