"""The arguments and flags that commands share, so that they read alike everywhere."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from shoptwin.base.errors import InputError


def _override(flag: str, metavar: str | None, text: str) -> Any:
    return Option(flag, metavar=metavar, help=text, rich_help_panel="Change the shop for this run")


ShopArgument = Annotated[
    str, Argument(metavar="SHOP", help="A shop file, a folder of CSV files or an example's name.")
]
PlanArgument = Annotated[
    str, Argument(metavar="PLAN", help="A plan; with --shop, also a schedule file or table.")
]
ShopOption = Annotated[
    str | None,
    Option("--shop", metavar="SHOP", help="The shop, or plan, that a schedule belongs to."),
]

Agvs = Annotated[int | None, _override("--agvs", "N", "Use this many AGVs.")]
LayoutOption = Annotated[
    str | None,
    _override("--layout", "LAYOUT", "A layout file, bilge-ulusoy-1 to -4, or enterprise."),
]
MinRest = Annotated[
    float | None, _override("--min-rest", "TIME", "The shortest gap that counts as a rest.")
]
MaxContinuousWork = Annotated[
    float | None,
    _override("--max-continuous-work", "TIME", "The longest anyone may work without a rest."),
]
ShortestRoutes = Annotated[
    bool, _override("--shortest-routes", None, "Take detours that beat the travel matrix.")
]


def _reading(flag: str, metavar: str, text: str) -> Any:
    return Option(flag, metavar=metavar, help=text, rich_help_panel="Read your own tables")


Columns = Annotated[
    list[str] | None,
    _reading("--column", "OURS=YOURS", 'What a column holds, like "Time=Std hrs". Repeat it.'),
]
MappingFile = Annotated[Path | None, _reading("--mapping", "FILE", "Use saved columns.")]
SaveMapping = Annotated[
    Path | None, _reading("--save-mapping", "FILE", "Save the columns and the time unit as .json.")
]
Start = Annotated[
    str | None, _reading("--start", "DATE", 'When the plan begins, like "2026-11-02 06:00".')
]
TimeUnit = Annotated[
    str | None, _reading("--time-unit", "UNIT", "What plain numbers mean: s, min, h or d.")
]

TimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="Search this long; by default, longer for a larger shop.",
    ),
]
Iterations = Annotated[
    int | None,
    Option("--iterations", metavar="N", help="Search this many rounds, for a repeatable result."),
]
Seed = Annotated[int, Option("--seed", metavar="N", min=0, help="The random seed.")]
Threads = Annotated[
    int | None, Option("--threads", metavar="N", min=1, help="Use this many cores, not all.")
]
Algorithm = Annotated[
    str,
    Option(
        "--algorithm",
        metavar="NAME",
        help="modgwo, exact, modgwo-paper, modgwo-ri, modgwo-wls, nsga2, mojaya or mopso.",
    ),
]
Compared = Annotated[
    str | None,
    Option(
        "--objective",
        metavar="NAME",
        help="What to compare: makespan or tardiness. By default the shop's, or else makespan.",
    ),
]
Objective = Annotated[
    str | None,
    Option(
        "--objective",
        metavar="NAME",
        help="front (makespan against continuous work), makespan, or tardiness (due dates first). "
        "By default the shop's, or else front.",
    ),
]

Confidence = Annotated[
    str | None,
    Option(
        "--confidence",
        metavar="PERCENT",
        help="Go by what holds with this chance when things slip, like 90.",
    ),
]

Pick = Annotated[
    int | None,
    Option(
        "--pick",
        metavar="K",
        help="Schedule K, from 1 as solve lists them; by default the recommended one.",
    ),
]
KeepRests = Annotated[
    bool,
    Option(
        "--keep-rests", help="Take the schedule's longest stretch as the limit when things slip."
    ),
]
Out = Annotated[
    Path | None, Option("--out", metavar="FILE", help="Save the result as this .json file.")
]
Report = Annotated[Path, Option("--out", metavar="FILE", help="The HTML file to write.")]
Json = Annotated[bool, Option("--json", help="Print only one JSON object on stdout.")]


@dataclass(frozen=True)
class Search:
    time_limit: TimeLimit = None
    iterations: Iterations = None
    seed: Seed = 0
    threads: Threads = None


@dataclass(frozen=True)
class OverridesButAgvs:
    layout: LayoutOption = None
    min_rest: MinRest = None
    max_continuous_work: MaxContinuousWork = None
    shortest_routes: ShortestRoutes = False
    column: Columns = None
    mapping: MappingFile = None
    save_mapping: SaveMapping = None
    start: Start = None
    time_unit: TimeUnit = None


@dataclass(frozen=True)
class Overrides(OverridesButAgvs):
    """The flags that read or change a shop, named as in `load_shop` and `load_plan`."""

    agvs: Agvs = None


def parse_share(flag: str, text: str, below: float = float("inf")) -> float:
    try:
        share = float(text.strip().removesuffix("%")) / (100 if "%" in text else 1)
    except ValueError:
        share = -1
    if not 0 <= share < below:
        limit = f" under {below:.0%}" if below < float("inf") else ""
        raise InputError(f'{flag} "{text}": give a share{limit}, like 2% or 0.02.')
    return share


def parse_confidence(text: str | None) -> float | None:
    """90, 90% and 0.9 all mean the same."""
    if text is None:
        return None
    with suppress(ValueError):
        number = float(text.strip().removesuffix("%"))
        if 0.5 <= (share := number / 100 if number > 1 or "%" in text else number) <= 0.99:
            return share
    raise InputError(f'--confidence "{text}": give a percentage from 50 to 99, like 90.')
