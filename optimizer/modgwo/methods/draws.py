"""The shop's disturbances, drawn for a wolf."""

import math
from statistics import NormalDist

import numpy as np

from shoptwin.optimizer.modgwo.encoding.problem import Encoding
from shoptwin.optimizer.modgwo.kernels.disturbed_runs import OVERRUN, REPAIR, UPTIME, DisturbedRuns
from shoptwin.optimizer.modgwo.wolf import Wolf


class Draws:
    """`deviations` is how many standard deviations above the mean a run is judged."""

    def __init__(self, encoding: Encoding, confidence: float) -> None:
        shop, numbering, usual = encoding.shop, encoding.numbering, encoding.shop.disturbances
        # At 0 the kernels would leave the disturbed runs out.
        self.deviations = max(0.01, NormalDist().inv_cdf(confidence))
        variations = [usual.processing_variation]
        if shop.layout:
            variations.insert(0, usual.travel_variation)
        sigmas = [math.sqrt(math.log1p(each**2)) for each in variations]
        self._sigmas = np.tile(np.array(sigmas, np.float32), len(encoding.steps))[:, None]
        self._wear = np.tile([np.inf, 0], (numbering.slots, 1))
        wear = [(slot, usual.agv_mtbf, usual.agv_repair) for slot in numbering.agvs.values()]
        for name, machine in shop.singles.items():
            repair = usual.machine_repair if machine.repair is None else machine.repair
            wear.append((numbering.machines[name], machine.mtbf or usual.machine_mtbf, repair))
        for slot, mtbf, repair in wear:
            if mtbf and repair:
                self._wear[slot] = max(1, encoding.grains(mtbf)), encoding.grains(repair)

    @property
    def are_none(self) -> bool:
        return not (self._sigmas.any() or self._wear[:, 1].any())

    def make_room(self, wolf: Wolf, runs: int) -> None:
        """For so many runs, which `redraw` fills."""
        sizes, first = wolf.problem.sizes[0], wolf.problem.first_row
        rows = np.empty((len(wolf.rows.exact), 2 * int(sizes["slots"]), runs + 1), np.int64)
        rows[0] = first[: rows.shape[1], None]
        draws = np.zeros((3, len(self._sigmas), runs), np.float32)
        wolf.disturbed = DisturbedRuns(
            draws, self._wear, rows, np.zeros(runs, np.int64), np.zeros(runs, np.int64)
        )
        wolf.aim["deviations"] = self.deviations

    def redraw(self, wolf: Wolf, random: np.random.Generator) -> None:
        """Runs come in opposite pairs, so that no task looks quick or slow by chance alone."""
        draws, sigmas = wolf.disturbed.draws, self._sigmas
        half = random.standard_normal((draws.shape[1], draws.shape[2] // 2), np.float32)
        draws[OVERRUN] = np.expm1(sigmas * np.hstack([half, -half]) - sigmas**2 / 2)
        for kind in (UPTIME, REPAIR):
            random.standard_exponential(dtype=np.float32, out=draws[kind])
