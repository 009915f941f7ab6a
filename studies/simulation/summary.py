"""What the runs of a simulation add up to."""

from collections.abc import Sequence

from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, duration
from shoptwin.shop.model import Shop
from shoptwin.studies.risk import is_disturbed
from shoptwin.studies.simulation import overload
from shoptwin.studies.simulation.intervals import figures_of, mean_of, no_surer_than_its_count
from shoptwin.studies.simulation.result import Curves, Figure, Figures, Settings, Simulation
from shoptwin.twin.running.measures import Measures, mean_curve
from shoptwin.twin.use import Use

# The figures that settle even where the shop cannot keep up.
_BOUNDED = frozenset({"throughput", "continuous_work", "agv_use", "use"})
_FEW_RUNS = 5


def summary(
    shop: Shop, settings: Settings, runs: Sequence[Measures], notes: list[str]
) -> Simulation:
    figures, use = figures_of([run.figures for run in runs]), Use(**mean_of([r.use for r in runs]))
    machines, workers, tools = (
        {name: figures_of([part[name] for part in parts]) for name in parts[0]}
        for parts in zip(*((run.machines, run.workers, run.tools) for run in runs), strict=True)
    )
    is_stream, has_chance = settings.days is not None, settings.disturbed and is_disturbed(shop)
    if is_stream or has_chance:
        judged = sum(run.judged for run in runs)
        figures["on_time"] = no_surer_than_its_count(figures["on_time"], judged)
    bottleneck, keeps_up = overload.busiest(shop, use, tools), None
    if is_stream:
        keeps_up = overload.keeps_up([run.growth for run in runs], bottleneck)
    if keeps_up is False:
        bottleneck = overload.what_holds_back(shop, bottleneck, settings.wip, figures, machines)
        figures, machines = _bounded(figures), {m: _bounded(each) for m, each in machines.items()}
    notes = [*notes, *_on_chance(shop, settings), *_on_breaches(shop, runs)]
    if is_stream and keeps_up is not False:
        notes += overload.warm_up_notes(settings, bottleneck)
    return Simulation(
        *(settings, figures, bottleneck, keeps_up, tuple(notes), shop),
        *(machines, workers, tools, use, _curves(settings, runs) if is_stream else None),
    )


def _bounded(figures: Figures) -> Figures:
    return {name: each if name in _BOUNDED else Figure(None) for name, each in figures.items()}


def _curves(settings: Settings, runs: Sequence[Measures]) -> Curves:
    means = {
        name: {key: tuple(mean_curve(run.curves[name][key] for run in runs)) for key in curves}
        for name, curves in runs[0].curves.items()
    }
    queue, use, warm_up = means.pop("queue"), means.pop("use"), settings.warm_up or 0
    points = len(means["wip"][""])
    step = (warm_up + (settings.days or 0)) / points
    figures = {name: curves[""] for name, curves in means.items()}
    figures["throughput"] = tuple((each or 0) / step for each in figures.pop("finished"))
    return Curves(tuple(step * n - warm_up for n in range(1, points + 1)), figures, queue, use)


def _on_chance(shop: Shop, settings: Settings) -> list[str]:
    notes, is_stream = [], settings.days is not None
    if is_disturbed(shop) and not settings.disturbed:
        notes.append("Every step takes its stated time. Several runs add the shop's disturbances.")
    elif settings.disturbed and not is_disturbed(shop):
        alike = "the runs differ only in their orders" if is_stream else "every run is the same"
        notes.append(f"The shop sets no variation or breakdowns, so {alike}.")
    if settings.runs == 1 and (is_stream or (settings.disturbed and is_disturbed(shop))):
        notes.append(
            "This is one run, and another seed gives other figures. Several show by how much."
        )
    elif 1 < settings.runs < _FEW_RUNS:
        notes.append(f"With fewer than {_FEW_RUNS} runs, the intervals are wide and rough.")
    return notes


def _on_breaches(shop: Shop, runs: Sequence[Measures]) -> list[str]:
    limit = shop.rules.max_continuous_work
    if limit is None or compile_shop(shop).work_limit is None:
        return []
    over = sum((run.figures["continuous_work"] or 0) > limit for run in runs)
    if not over:
        return []
    causes = "a step that cannot pause ran longer than stated"
    if compile_shop(shop).start.longest_stretch > (compile_shop(shop).work_limit or 0):
        causes = "work that was under way at the replan had passed it"
    return [
        f"In {over:,} of {count(len(runs), 'run')}, a stretch passes the work limit of "
        f"{duration(shop, limit)}: {causes}."
    ]
