"""`shoptwin simulate`: the shop run by dispatching rules, with no plan."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import Remarks
from shoptwin.cli import options, study_options
from shoptwin.cli.disturbance_options import DisturbanceFlags, Overtime, flag_of, with_overtime
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import note, print_json, say_where
from shoptwin.shop.display import plain

if TYPE_CHECKING:
    from shoptwin.studies.runner import StudyStatus

# From here on, a demand without a percent sign is more likely a percentage than a multiple.
_DOUBTFUL_DEMAND = 10
# The study's faults name no flags. The first of these words that a fault has tells which to see.
_FLAGS_BY_WORDS = {
    "no cluster": "--runs and --scheduler",
    "AGV rule": "--agv-rule",
    r"\brule\b": "--rule",
    "most orders on the floor": "--wip",
    "number of runs": "--runs",
    "how many days|number of days": "--days",
    "not both": "--orders-per-day and --demand",
    "steps a run": "--days, --warm-up and --orders-per-day",
    "working days": "--days and --warm-up",
    "The warm-up": "--warm-up",
    "orders arrive a day|The orders a day": "--orders-per-day",
    "The seed": "--seed",
    "between failures": "--machine-mtbf and --agv-mtbf",
}

RuleName = Annotated[
    str | None,
    Option(
        "--rule",
        metavar="NAME",
        help="What a machine takes next: fifo, spt, edd, slack or setup. By default edd where "
        "there are due dates, or else fifo.",
    ),
]
AgvRuleName = Annotated[
    str | None,
    Option(
        "--agv-rule",
        metavar="NAME",
        help="What an AGV fetches next: nearest (the default), fifo or edd.",
    ),
]
Wip = Annotated[
    int | None, Option("--wip", metavar="N", help="Let at most this many orders onto the floor.")
]
Runs = Annotated[
    int | None,
    Option("--runs", metavar="N", help="Run this many times under the shop's disturbances."),
]
Out = Annotated[
    Path | None,
    Option(
        "--out",
        metavar="FILE",
        help="Save the run as a plan; with --runs or --days, save the simulation. A .json file.",
    ),
]


def _of_stream(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text, rich_help_panel="A stream of orders")


@dataclass(frozen=True)
class StreamFlags:
    days: Annotated[
        int | None,
        _of_stream("--days", "N", "Copies of the book's orders arrive for this many working days."),
    ] = None
    orders_per_day: Annotated[
        float | None, _of_stream("--orders-per-day", "N", "So many arrive in a mean working day.")
    ] = None
    demand: Annotated[
        str | None,
        _of_stream("--demand", "SHARE", "Or this share of the book's own rate, like 120%."),
    ] = None
    warm_up: Annotated[
        int | None,
        _of_stream(
            "--warm-up",
            "N",
            "Working days before those, which the figures leave out. By default a quarter of "
            "them, or more for long orders.",
        ),
    ] = None


def simulate(
    shop: options.ShopArgument,
    rule: RuleName = None,
    agv_rule: AgvRuleName = None,
    wip: Wip = None,
    runs: Runs = None,
    seed: options.Seed = 0,
    out: Out = None,
    *,
    stream: StreamFlags,
    disturbances: DisturbanceFlags,
    overtime: Overtime = None,
    threads: options.Threads = None,
    scheduler: study_options.Scheduler = None,
    folder: study_options.Folder = None,
    fresh: study_options.Fresh = False,
    overrides: options.Overrides,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Run the shop by dispatching rules, with no plan.

    SHOP may be a plan. The order book of a replanned one goes on from that state. Ctrl-C keeps
    the runs that have ended.
    """
    from shoptwin.api.disturbances import disturbances_with
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.printing.simulation import print_simulation
    from shoptwin.cli.targets import ensure_writable, keep
    from shoptwin.formats.by_extension import write_plan
    from shoptwin.studies.simulation import study
    from shoptwin.studies.simulation.file import results_to_dict, write_simulation

    demand, given = parse_demand(stream.demand), disturbances.given()
    makes_plan = runs is None and stream.days is None
    for_runs = [*given, *(() if overtime is None else ["overtime"])]
    if for_runs and runs is None:
        flags = " and ".join(map(flag_of, for_runs))
        raise InputError(f"Without --runs nothing slips, and {flags} would do nothing. Add --runs.")
    ensure_writable(out, "plan" if makes_plan else "simulation", shop, overrides.layout)
    loaded = with_overtime(load_shop(shop, remarks=remarks, **vars(overrides)), overtime)
    reused = False

    def report(status: "StudyStatus") -> None:
        nonlocal reused
        reused = bool(status.reused)
        bar.update(status.share)

    with progress("Simulating") as bar:
        with _flags_named():
            simulation = study.simulate(
                replace(loaded, disturbances=disturbances_with(loaded, given)) if given else loaded,
                rule=rule,
                agv_rule=agv_rule,
                wip=wip,
                runs=runs,
                days=stream.days,
                warm_up=stream.warm_up,
                orders_per_day=stream.orders_per_day,
                demand=demand,
                seed=seed,
                remarks=remarks,
                threads=threads,
                scheduler=scheduler,
                folder=folder,
                fresh=fresh,
                report=report,
                stop=bar.stop,
            )
        if plan := simulation.plan:
            keep(out, lambda path: write_plan(plan, path, remarks=remarks))
        else:
            keep(out, lambda path: write_simulation(simulation, path, remarks=remarks))
    if as_json:
        print_json(results_to_dict(simulation) | {"out": out and str(out)})
    else:
        print_simulation(simulation)
    for remark in simulation.notes:
        note(plain(remark))
    if reused:
        note("Saved runs were reused; --fresh does them anew.")
    if any(remark.startswith(study.STOPPED) for remark in simulation.notes):
        note("The same command resumes.")
    if out:
        say_where("The plan" if makes_plan else "The simulation", out, as_json)


def parse_demand(text: str | None) -> float | None:
    if text is None:
        return None
    share = 0.0
    with suppress(InputError):
        share = options.parse_share("--demand", text)
    if not 0 < share < math.inf:
        raise InputError(f'--demand "{text}": give a percentage above 0, like 120%.')
    if "%" not in text and share >= _DOUBTFUL_DEMAND:
        raise InputError(
            f'--demand "{text}": add a percent sign, as in {share:g}%. '
            f"For {share:g} times the book's rate, give {100 * share:g}%."
        )
    return share


@contextmanager
def _flags_named() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(map(_with_flags, error.faults)) from error


def _with_flags(fault: Fault) -> Fault:
    keys = [field.name for field in fields(DisturbanceFlags)]
    flags = " and ".join(flag_of(key) for key in (*keys, "overtime") if key in str(fault))
    if not flags and not fault.place:
        found = (flag for words, flag in _FLAGS_BY_WORDS.items() if re.search(words, fault.cause))
        flags = next(found, "")
    return Fault(fault.place, f"{fault.cause} See {flags}.") if flags else fault
