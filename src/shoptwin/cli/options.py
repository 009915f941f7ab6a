"""The arguments and flags that commands share, so that they read alike everywhere."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

ShopArgument = Annotated[
    str, Argument(metavar="SHOP", help="A shop file, a folder of CSV files or an example's name.")
]
PlanArgument = Annotated[
    str, Argument(metavar="PLAN", help="A plan; with --shop, also a schedule file or table.")
]
ShopOption = Annotated[
    str | None,
    Option("--shop", metavar="SHOP", help="The shop that a schedule or a table belongs to."),
]

Agvs = Annotated[int | None, Option("--agvs", metavar="N", help="Use this many AGVs.")]
LayoutOption = Annotated[
    str | None,
    Option("--layout", metavar="LAYOUT", help="Use this built-in layout or layout file."),
]
MinRest = Annotated[
    float | None,
    Option("--min-rest", metavar="TIME", help="The shortest gap that counts as a rest."),
]
MaxContinuousWork = Annotated[
    float | None,
    Option("--max-continuous-work", metavar="TIME", help="The longest anyone may work on end."),
]
ShortestRoutes = Annotated[
    bool, Option("--shortest-routes", help="Take detours that beat the travel matrix's entries.")
]

TimeLimit = Annotated[
    float | None, Option("--time-limit", metavar="SECONDS", help="Search for this long.")
]
Iterations = Annotated[
    int | None,
    Option("--iterations", metavar="N", help="Search this many rounds, for a repeatable result."),
]
Seed = Annotated[int, Option("--seed", metavar="N", min=0, help="The seed of all chance.")]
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
Objective = Annotated[
    str, Option("--objective", metavar="NAME", help="front, makespan or tardiness.")
]

Pick = Annotated[
    int | None,
    Option("--pick", metavar="K", help="The plan's schedule number K, not the recommended one."),
]
Out = Annotated[Path | None, Option("--out", metavar="FILE", help="Write the result to this file.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else on stdout.")]


def overrides(
    agvs: int | None,
    layout: str | None,
    min_rest: float | None,
    max_continuous_work: float | None,
    shortest_routes: bool,
) -> dict[str, Any]:
    """The flags that change a shop, as keywords for `load_shop` and `load_plan`."""
    return dict(locals())
