import moocore
import numpy as np
import pytest

from shoptwin.formats.by_extension import read_shop
from shoptwin.optimizer.paper.encoding import Encoding
from shoptwin.optimizer.paper.kernels import moves
from shoptwin.optimizer.paper.kernels.arrays import AGV, MACHINE, ORDER, WORKER
from shoptwin.optimizer.paper.kernels.breeding import cross, follow
from shoptwin.optimizer.paper.kernels.decoder import score
from shoptwin.optimizer.paper.kernels.local_search import anneal, descend
from shoptwin.optimizer.paper.methods import move_probabilities
from shoptwin.optimizer.paper.population import best_first, front_of
from shoptwin.optimizer.paper.workspace import Workspace
from tests.support.shops import job, shop_of


@pytest.fixture
def space():
    return Workspace(Encoding(read_shop("seeder-plant")), seed=1)


def mutated(space, kind):
    before = space.first_population(100, hybrid=False).genes
    after = before.copy()
    moves.mutate(space.problem, after, space.streams, move_probabilities(np.ones(100), (kind,)))
    return before, after


def test_the_update_takes_from_the_leader_what_a_wolf_shares_with_the_worst():
    either = {"M1": 1, "M2": 1}
    shop = shop_of(*(job(name, either, either) for name in "ABC"), workers=2, travel=1, agvs=2)
    space = Workspace(Encoding(shop), seed=0)

    def genes(order, choices):
        return np.array([order, 2 * np.arange(6) + choices, choices, choices], np.int32)

    wolves = genes([2, 1, 0, 1, 2, 0], [0, 0, 0, 1, 1, 1])[None]
    worst = genes([2, 0, 0, 1, 1, 2], [0, 1, 0, 1, 0, 0])
    leader = genes([0, 1, 1, 0, 2, 2], [1, 1, 0, 0, 0, 0])
    follow(space.problem, space.scratches[0], wolves, space.streams, leader[None], worst)
    assert wolves[0].tolist() == genes([1, 1, 0, 2, 2, 0], [1, 0, 0, 0, 1, 1]).tolist()


def test_crossing_mixes_two_parents_and_keeps_every_operation(space):
    mothers = space.first_population(50, hybrid=False).genes
    fathers, young = mothers[::-1].copy(), mothers.copy()
    cross(space.scratches[0], young, space.streams, fathers, 1.0)
    assert (np.sort(young[:, ORDER]) == np.sort(mothers[:, ORDER])).all()
    assert ((young == mothers) | (young == fathers))[:, MACHINE:].all()
    assert (young != mothers).any(axis=(0, 2)).all()
    assert (young != fathers).any(axis=(0, 2)).all()


def test_vns1_moves_one_job_forward(space):
    before, after = mutated(space, moves.INSERT)
    assert (before != after).any(axis=(0, 2)).tolist() == [True, False, False, False]
    for old, new in zip(before[:, ORDER], after[:, ORDER], strict=True):
        if len(changed := np.flatnonzero(old != new)):
            span = slice(changed[0], changed[-1] + 1)
            assert (new[span] == np.roll(old[span], 1)).all()


def test_vns2_only_ever_picks_a_faster_machine(space):
    before, after = (space.problem.option_time[g[:, MACHINE]] for g in mutated(space, 1))
    assert (after <= before).all()
    assert (after < before).sum(axis=1).max() > 1


def test_vns3_changes_exactly_one_worker(space):
    before, after = mutated(space, moves.OTHER_WORKER)
    assert ((before != after).sum(axis=2) == np.eye(4)[WORKER]).all()


def test_vns4_swaps_two_agvs(space):
    before, after = mutated(space, moves.SWAP_AGVS)
    assert set((before != after).sum(axis=(1, 2))) == {0, 2}
    assert (np.sort(before[:, AGV]) == np.sort(after[:, AGV])).all()


def test_the_neighbourhood_search_only_accepts_what_dominates(space):
    before = space.first_population(20, hybrid=False)
    after, scratch = before.copy(), space.scratches[0]
    descend(space.problem, scratch, *after, space.streams, 30, 1.0)
    assert (after.scores <= before.scores).all()
    assert (after.scores < before.scores).any(axis=1).all()
    score(space.problem, scratch, after.genes, before.scores)
    assert (before.scores == after.scores).all()


def test_annealing_leaves_better_individuals_with_their_true_scores(space):
    before = space.first_population(20, hybrid=False)
    after, scratch = before.copy(), space.scratches[0]
    anneal(space.problem, scratch, *after, space.streams)
    assert (after.scores.sum(axis=0) < before.scores.sum(axis=0)).all()
    score(space.problem, scratch, after.genes, before.scores)
    assert (before.scores == after.scores).all()


def test_the_hybrid_start_deals_its_rules_in_the_published_shares():
    steps = {"M1": 2, "M2": 3}
    jobs = [job(f"J{n}", *[steps] * 6) for n in range(4)]
    long_job = job("long", {"M1": 500, "M2": 500})
    space = Workspace(Encoding(shop_of(*jobs, long_job)), seed=1)
    genes = space.first_population(150, hybrid=True).genes
    short_order = genes[:, ORDER][genes[:, ORDER] < 4].reshape(150, 6, 4)
    in_rounds = (np.sort(short_order) == np.arange(4)).all(axis=(1, 2))
    long_first = genes[:, ORDER, 0] == 4
    assert ((in_rounds & long_first).sum(), (in_rounds & ~long_first).sum()) == (45, 45)
    all_fastest = (space.problem.option_machine[genes[:, MACHINE, :24]] == 0).all(axis=1)
    # The load rule also ends up there when it has just given the long job to the other machine.
    long_job_elsewhere = space.problem.option_machine[genes[:, MACHINE, 24]] == 1
    assert (all_fastest & ~long_job_elsewhere).sum() <= 45 <= all_fastest.sum() < 90


def test_the_ends_of_a_front_lead_and_then_its_least_crowded_points():
    scores = np.array([[9, 9], [2, 8], [1, 9], [6, 4], [9, 1], [3, 7]])
    assert best_first(scores).tolist() == [2, 4, 3, 5, 1, 0]


@pytest.mark.parametrize("seed", range(20))
def test_ranks_agree_with_moocore(seed):
    scores = np.random.default_rng(seed).integers(12, size=(60, 2))
    ranks = moocore.pareto_rank(scores)
    assert (np.diff(ranks[best_first(scores)]) >= 0).all()
    best = {tuple(point) for point in scores[ranks == ranks.min()]}
    assert [tuple(point) for point in scores[front_of(scores)]] == sorted(best)
