"""How far a stream's answers can be trusted, on a single queue, where theory knows the truth."""

from argparse import Namespace
from collections.abc import Iterator
from statistics import fmean, stdev

from benchmarks.quality.bench import header, line
from benchmarks.simulation.shops import MINUTES_A_DAY, queue_lead_time, queue_shop
from shoptwin.studies.simulation.demand import stream_of
from shoptwin.studies.simulation.result import Settings, Simulation
from shoptwin.studies.simulation.summary import summary
from shoptwin.twin.running.runs import Luck, Practice, Watch, run_stream
from shoptwin.twin.running.stream import Book

_LOADS = (0.7, 0.85, 0.95, 1.05, 1.1, 1.3)
_RUNS = (1, 3, 10)
# Three short orders to a long one: more varied than exponential times. Ten fill a day.
_TIMES, _ORDERS_A_FULL_DAY = (36, 36, 36, 468), 10


def single_queue(given: Namespace) -> Iterator[str]:
    """Each line's runs are dealt into studies of 1, 3 and 10. The warm-up is the default."""
    verdicts = (f"{runs}: wrong, unsure" for runs in _RUNS)
    yield header("Orders", "Load", *verdicts, "Bias", "10: covered", "10: warned")
    for orders in given.orders:
        for load in _LOADS:
            yield line(orders, load, *_cells(orders, load, given.pool))


def _cells(orders: int, load: float, pool: int) -> Iterator[str]:
    shop, rate = queue_shop(*_TIMES), load * MINUTES_A_DAY / fmean(_TIMES)
    stream, _ = stream_of(Book(shop), orders // _ORDERS_A_FULL_DAY, None, rate, None)
    made = [run_stream(shop, Practice("fifo"), stream, Luck(1, n), Watch()) for n in range(pool)]
    studies: list[Simulation] = []
    for runs in _RUNS:
        settings = Settings("fifo", None, None, runs, 1, False, **vars(stream))
        firsts = range(0, pool - runs + 1, runs)
        studies = [summary(shop, settings, made[first : first + runs], []) for first in firsts]
        said = [study.keeps_up for study in studies]
        yield f"{said.count(load > 1) / len(said):.0%}, {said.count(None) / len(said):.0%}"
    if load > 1:
        yield from ("", "", "")
        return
    truth = queue_lead_time(load, fmean(_TIMES), fmean(time**2 for time in _TIMES))
    ratios = [run.figures["lead_time"] / truth for run in made]
    yield f"{fmean(ratios) - 1:+.0%} ± {2 * stdev(ratios) / pool**0.5:.0%}"
    leads = [study.figures["lead_time"] for study in studies if study.keeps_up is not False]
    yield f"{sum(lead.low <= truth <= lead.high for lead in leads)} of {len(leads)}"
    warned = sum(any("warm-up" in note for note in study.notes) for study in studies)
    yield f"{warned} of {len(studies)}"
