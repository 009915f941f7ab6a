"""Everything that commands print. Users' text is shown as text: no markup, no control codes."""

import json
import re
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TextIO

from shoptwin.base.interrupt import stop_on_interrupt
from shoptwin.base.ticks import format_time
from shoptwin.optimizer.request import Status
from shoptwin.shop.display import plain

_FIGURE = re.compile(r"([-+]?[\d,.]+ ?(%|s|min|h|d)?|-?)")
_COMPILING = "Compiling the search for this computer, once only. That can take a minute."

# Set once a command has printed its JSON object, after which an error must not add another.
json_printed = threading.Event()


def say(text: str = "") -> None:
    _write(sys.stdout, text)


def note(text: str) -> None:
    _write(sys.stderr, text)


def _write(stream: TextIO, text: str) -> None:
    lines = "\n".join(map(plain, text.split("\n")))
    encoding = stream.encoding or "utf-8"
    print(lines.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def print_json(data: dict[str, Any]) -> None:
    text = json.dumps(data, indent=2, allow_nan=False)
    json_printed.set()
    print(text, flush=True)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Columns of figures are set to the right. Rows are never wrapped or cut short."""
    from rich.cells import cell_len

    body = [[_cell(value) for value in row] for row in rows]
    columns = []
    for i, header in enumerate(map(plain, headers)):
        cells = [row[i] for row in body]
        width = max(map(cell_len, [header, *cells]))
        right = all(map(_FIGURE.fullmatch, cells))
        padded = [(cell, " " * (width - cell_len(cell))) for cell in [header, *cells]]
        column = [gap + cell if right else cell + gap for cell, gap in padded]
        columns.append([column[0], ("-" if header else " ") * width, *column[1:]])
    if title:
        say(f"\n{plain(title)}")
    say("\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True)))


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
        yield bar
