"""The entry point: finds the command, and turns what goes wrong into a message and an exit code."""

import gc
import os
import re
import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from importlib import import_module
from typing import Annotated

import typer

import shoptwin
from shoptwin.base.errors import Fault, InputError, ShoptwinError
from shoptwin.base.remarks import Remarks
from shoptwin.cli.flag_groups import flattened
from shoptwin.cli.help import Command
from shoptwin.cli.printing.progress import StoppedError
from shoptwin.cli.printing.terminal import json_printed, note, print_json, say
from shoptwin.shop.display import plain

# Each is the function of that name in the module of that name in commands/.
COMMANDS = (
    *("demo", "solve", "check", "replay", "report", "dashboard"),
    *("template", "convert", "layout", "export", "replan", "quote"),
    *("why", "risk", "simulate", "fleet", "whatif", "extend", "experiment"),
)
NO_SCHEDULE, BAD_INPUT, INTERNAL_ERROR, INTERRUPTED = 1, 2, 70, 130
_MOST_FAULTS_SHOWN = 200


def main() -> None:
    # Nothing here needs the threads that BLAS starts at import, nor a search for garbage among
    # the imported modules, whether now or at exit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    code = run(sys.argv[1:])
    gc.freeze()
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    json_printed.clear()
    with _warnings_as_notes():
        asks_for_help = not arguments or arguments[0] == "help"
        code, faults = _attempt([*arguments[1:], "--help"] if asks_for_help else list(arguments))
    for fault in faults[:_MOST_FAULTS_SHOWN]:
        note(plain(str(fault) if fault.place else _sentence(fault.cause)))
    if unshown := len(faults[_MOST_FAULTS_SHOWN:]):
        note(f"And {unshown:,} more. With --json, all are listed.")
    if faults and "--json" in arguments and not json_printed.is_set():
        print_json({"error": "\n".join(map(str, faults)), "faults": list(map(asdict, faults))})
    return code


def _attempt(arguments: list[str]) -> tuple[int, Sequence[Fault]]:
    try:
        code = (
            application(arguments[0])(arguments, prog_name="shoptwin", standalone_mode=False) or 0
        )
    except InputError as error:
        return BAD_INPUT, error.faults
    except ShoptwinError as error:
        code = INTERRUPTED if isinstance(error, StoppedError) else NO_SCHEDULE
        return code, [Fault("", line) for line in str(error).split("\n")]
    except typer.TyperException as error:
        command = f"shoptwin {arguments[0]}" if arguments[0] in COMMANDS else "shoptwin"
        return BAD_INPUT, [Fault("", f"{_usage_fault(error)} See {command} --help.")]
    except (KeyboardInterrupt, typer.Abort):
        code = INTERRUPTED
    except Exception:
        note(traceback.format_exc())
        return INTERNAL_ERROR, [Fault("", "This is a fault in shoptwin, not in your input.")]
    return code, [Fault("", "Interrupted.")] if code == INTERRUPTED else []


def _sentence(cause: str) -> str:
    """Other first words may be names, whose case matters."""
    return cause[0].upper() + cause[1:] if cause.startswith(("a ", "an ", "the ")) else cause


def _usage_fault(error: typer.TyperException) -> str:
    text = re.sub(r", unable to parse .*", "", error.format_message())
    text = text.replace("Input should be", "it must be").replace("valid integer", "whole number")
    text = text.replace("valid number", "number, like 2.5")
    return text if text.endswith((".", "?")) else f"{text}."


def application(first_word: str = "") -> typer.Typer:
    """Imports only the command that is asked for, or all of them to list them."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
    )
    app.callback()(_shoptwin)
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        function = getattr(import_module(f"shoptwin.cli.commands.{name}"), name)
        summary = (function.__doc__ or "").split("\n")[0]
        app.command(name, cls=Command, short_help=summary)(
            flattened(function, remarks=Remarks(_show_remark))
        )
    return app


def _show_version(asked: bool) -> None:
    if asked:
        say(f"shoptwin {shoptwin.__version__}")
        raise typer.Exit


def _shoptwin(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Scheduler and digital twin for flexible job shops with machines, workers and AGVs.

    New here? Run "shoptwin demo", then "shoptwin template plant.xlsx" for your own data.
    """


def _show_remark(remark: str) -> None:
    note(f"Warning: {plain(remark)}")


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Those of libraries and of a user's own algorithm, without Python's lines of source."""
    remarks = Remarks(_show_remark)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: remarks.add(str(message))
        yield
