"""Our `nsga2` beside pymoo's NSGA-II, on the same decoder with the same number of decodes.

    python -m benchmarks.pymoo_check SHOP [SHOP ...] [--iterations 800] [--seeds 5]

pymoo runs twice: with our genes and operators, which tests our selection, and with its own
operators on random keys, which tests our operators.
"""

import argparse

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from shoptwin.base.ticks import TICKS_PER_UNIT
from shoptwin.formats.by_extension import read_shop
from shoptwin.optimizer.paper import PUBLISHED_ITERATIONS, methods
from shoptwin.optimizer.paper.encoding import Encoding
from shoptwin.optimizer.paper.kernels.breeding import cross
from shoptwin.optimizer.paper.kernels.decoder import score
from shoptwin.optimizer.paper.kernels.moves import mutate
from shoptwin.optimizer.paper.population import Population
from shoptwin.optimizer.paper.search import search
from shoptwin.optimizer.paper.workspace import Workspace
from shoptwin.optimizer.request import Request
from shoptwin.studies.experiment.comparison import HYPERVOLUME, IGD, compare
from shoptwin.studies.experiment.results import Experiment, Trial

SIZE = methods.NSGA2_SIZE


def as_genes(rows):
    return np.array(rows, np.int32, order="C").reshape(len(rows), 4, -1)


class OnGenes(Problem):
    """Keeps an archive of all it decodes, as our algorithms do."""

    def __init__(self, space):
        super().__init__(n_var=4 * int(space.problem.first_op[-1]), n_obj=2, xl=0, xu=1)
        self.space = space

    def genes(self, rows):
        return as_genes(rows)

    def _evaluate(self, rows, out, *args, **kwargs):
        group = Population(self.genes(rows), np.zeros((len(rows), 2), np.int64))
        score(self.space.problem, self.space.scratches[0], *group)
        self.space.remember(group)
        out["F"] = group.scores / TICKS_PER_UNIT


class OnRandomKeys(OnGenes):
    def genes(self, rows):
        problem = self.space.problem
        keys = np.minimum(rows, 1 - 1e-9).reshape(len(rows), 4, -1).swapaxes(0, 1)
        jobs = np.repeat(np.arange(len(problem.first_op) - 1), np.diff(problem.first_op))
        options = problem.first_option[:-1] + (keys[1] * np.diff(problem.first_option)).astype(int)
        crews = np.diff(problem.first_crew)[options]
        workers = problem.crew_worker[problem.first_crew[options] + (keys[2] * crews).astype(int)]
        vectors = [jobs[keys[0].argsort(axis=1)], options, workers, keys[3] * problem.agvs]
        return as_genes(np.stack(vectors, axis=1))


class OurCrossover(Crossover):
    def __init__(self):
        super().__init__(n_parents=2, n_offsprings=1, prob=methods.NSGA2_CROSSOVER)

    def _do(self, problem, parents, *args, **kwargs):
        genes = as_genes(parents[0])
        cross(problem.space.scratches[0], genes, problem.space.streams, as_genes(parents[1]), 1.0)
        return genes.reshape(1, len(genes), -1)


class OurMutation(Mutation):
    def _do(self, problem, rows, *args, **kwargs):
        genes = as_genes(rows)
        probabilities = methods.move_probabilities(np.full(len(genes), methods.NSGA2_MUTATION))
        mutate(problem.space.problem, genes, problem.space.streams, probabilities)
        return genes.reshape(len(genes), -1)


def run_pymoo(problem, algorithm, iterations, seed):
    minimize(problem, algorithm, ("n_eval", SIZE * (iterations + 1)), seed=seed)
    return (problem.space.archive.scores / TICKS_PER_UNIT).tolist()


def with_our_operators(shop, iterations, seed):
    space = Workspace(Encoding(shop), seed)
    first = space.first_population(SIZE, hybrid=False).genes.reshape(SIZE, -1)
    algorithm = NSGA2(SIZE, sampling=first, crossover=OurCrossover(), mutation=OurMutation())
    return run_pymoo(OnGenes(space), algorithm, iterations, seed)


def with_random_keys(shop, iterations, seed):
    return run_pymoo(OnRandomKeys(Workspace(Encoding(shop), seed)), NSGA2(SIZE), iterations, seed)


def ours(shop, iterations, seed):
    result = search("nsga2", shop, Request(iterations=iterations, seed=seed, threads=1))
    return [(schedule.makespan, schedule.continuous_work) for schedule in result.schedules]


CONTENDERS = {
    "nsga2": ours,
    "pymoo, our operators": with_our_operators,
    "pymoo, random keys": with_random_keys,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="+")
    parser.add_argument("--iterations", type=int, default=PUBLISHED_ITERATIONS)
    parser.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()
    seeds, names = tuple(range(options.seeds)), tuple(CONTENDERS)
    print("| Shop | Algorithm | IGD | HV | HV, least to most | Best makespan |")
    print("|---|---|---|---|---|---|")
    for shop in map(read_shop, options.shops):
        trials = tuple(
            Trial(shop.name, name, seed, 0, tuple(map(tuple, run(shop, options.iterations, seed))))
            for name, run in CONTENDERS.items()
            for seed in seeds
        )
        result = Experiment((shop.name,), shop.name, names, seeds, None, None, (), trials)
        values = compare(result, result.instances, names).values
        for name, igd, volume in zip(names, values[IGD][0], values[HYPERVOLUME][0], strict=True):
            print(
                f"| {shop.name} | {name} | {igd.mean():.3f} | {volume.mean():.3f} | "
                f"{volume.min():.3f} to {volume.max():.3f} | "
                f"{result.fronts(shop.name)[name][0][0]:g} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
