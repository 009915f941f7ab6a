"""The ten-machine shop in each simulator: the same jobs, shortest step first.

Each function builds its model and returns the run, which is what is timed. The run gives the mean
flow time. A library is imported only by its own model, as the peers have a Python of their own.
"""

from collections.abc import Callable, Iterator
from itertools import count, pairwise
from statistics import fmean
from typing import Any

from benchmarks.simulation.trace import MACHINES, TracedJob

Run = Callable[[], float]
# Long after the last job has left.
_END = 10**7


def shoptwin_book(trace: list[TracedJob]) -> Run:
    """All of `simulate`: validating, compiling, running, every figure, and the run as a plan."""
    import shoptwin
    from benchmarks.simulation.shops import ten_machine_shop

    shop = ten_machine_shop(trace)
    return lambda: shoptwin.simulate(shop, rule="spt").figures["lead_time"].value


def bare_simpy(trace: list[TracedJob]) -> Run:
    """As SimPy's tutorial would have it: a process for each job. It keeps only the flow times."""
    import simpy

    clock, flows = simpy.Environment(), list[float]()
    machines = [simpy.PriorityResource(clock) for _ in range(MACHINES)]

    def make(job: TracedJob) -> Iterator[simpy.Event]:
        for machine, time in zip(job.machines, job.times, strict=True):
            with machines[machine].request(priority=time) as turn:
                yield turn
                yield clock.timeout(time)
        flows.append(clock.now - job.release)

    def release() -> Iterator[simpy.Event]:
        for job in trace:
            yield clock.timeout(job.release - clock.now)
            clock.process(make(job))

    def run() -> float:
        clock.process(release())
        clock.run()
        return fmean(flows)

    return run


def ciw_network(trace: list[TracedJob]) -> Run:
    """Jobs arrive at their first machine, and are told apart by the order of their arrival."""
    import ciw

    def job_of(individual: Any) -> TracedJob:
        return trace[individual.id_number - 1]

    def step_time(individual: Any) -> float:
        return job_of(individual).times[-1 - len(individual.route)]

    class StepTime(ciw.dists.Distribution):
        def sample(self, t: float | None = None, ind: Any = None) -> float:
            return step_time(ind)

    def arrivals(machine: int) -> Any:
        releases = [0, *(job.release for job in trace if job.machines[0] == machine), 2 * _END]
        return ciw.dists.Sequential([later - earlier for earlier, later in pairwise(releases)])

    network = ciw.create_network(
        arrival_distributions=[arrivals(machine) for machine in range(MACHINES)],
        service_distributions=[StepTime()] * MACHINES,
        number_of_servers=[1] * MACHINES,
        routing=ciw.routing.ProcessBased(lambda i, _: [m + 1 for m in job_of(i).machines[1:]]),
        service_disciplines=[lambda waiting, _: min(waiting, key=step_time)] * MACHINES,
    )
    ciw.seed(0)
    simulation = ciw.Simulation(network)

    def run() -> float:
        simulation.simulate_until_max_time(_END)
        done = simulation.nodes[-1].all_individuals
        return fmean(each.data_records[-1].exit_date - job_of(each).release for each in done)

    return run


def prodsys_system(trace: list[TracedJob]) -> Run:
    """Each job is a product. prodsys always transports, here in no time and never waiting."""
    import prodsys.express as express
    from prodsys.simulation import runner, sim

    sim.VERBOSE = 0

    def constant(time: float) -> Any:
        return express.FunctionTimeModel("constant", time)

    steps = {step for job in trace for step in zip(job.machines, job.times, strict=True)}
    work = {step: express.ProductionProcess(constant(step[1])) for step in sorted(steps)}
    carry, places = express.TransportProcess(constant(0)), ([x, 0] for x in count())
    machines = [
        express.Resource([work[s] for s in work if s[0] == m], next(places), control_policy="SPT")
        for m in range(MACHINES)
    ]
    sources, sinks = [], []
    for job in trace:
        route = [work[step] for step in zip(job.machines, job.times, strict=True)]
        product = express.Product(route, carry)
        once = express.ScheduledTimeModel([job.release, 2 * _END])
        sources.append(express.Source(product, once, next(places)))
        sinks.append(express.Sink(product, next(places)))
    carrier = express.Resource([carry], next(places))
    system = express.ProductionSystem([*machines, carrier], sources, sinks)
    simulation = runner.Runner(system.to_model())
    simulation.initialize_simulation()

    def run() -> float:
        simulation.run(_END)
        log = simulation.event_logger.event_data
        ends = [event["Time"] for event in log if event["Activity"] == "finished product"]
        assert len(ends) == len(trace)
        return fmean(ends) - fmean(job.release for job in trace)

    return run
