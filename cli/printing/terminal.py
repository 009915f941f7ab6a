"""Lines and JSON on stdout and stderr. Users' text stays text: no markup, no control codes."""

import errno
import json
import os
import shutil
import sys
import textwrap
import threading
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

from shoptwin.reporting.content.cells import Notation, Phrase
from shoptwin.shop.display import duration, moment, plain

NOTATION = Notation(duration, duration, moment, recommended="* {}", nothing="-")

# Set once a command has printed its JSON object, after which an error must not add another.
json_printed = threading.Event()


def say(text: str | Phrase = "") -> None:
    written = text if isinstance(text, str) else plain(NOTATION.write(text))
    write_lines(sys.stdout, _wrapped(sys.stdout, written))


def note(text: str) -> None:
    write_lines(sys.stderr, _wrapped(sys.stderr, text))


def say_where(what: str, path: object, as_json: bool = False) -> None:
    """The last line of a command that wrote a file."""
    (note if as_json else say)(plain(f"{what} is in {path}."))


def width_of(stream: TextIO) -> int | None:
    """Only a terminal has one. Files and pipes get whole lines, which are easier to search."""
    return max(40, shutil.get_terminal_size().columns) if stream.isatty() else None


def _wrapped(stream: TextIO, text: str) -> Iterator[str]:
    width = width_of(stream)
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


def write_lines(stream: TextIO, lines: Iterable[str]) -> None:
    encoding = stream.encoding or "utf-8"
    text = "\n".join(lines).encode(encoding, "backslashreplace").decode(encoding)
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:
            raise
        # The reader has had enough, as after "| head". Files and the exit code still matter.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_json(data: dict[str, Any]) -> None:
    text = json.dumps(data, indent=2, allow_nan=False)
    json_printed.set()
    write_lines(sys.stdout, [text])
