"""What a crack grows under: unit loads, the sequence that weighs them, and the material's laws."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fefrac.arrays import FloatArray, IntArray
from fefrac.case.load import Load
from fefrac.fatigue.laws import Law
from fefrac.fatigue.retardation import Retardation
from fefrac.growth.condense import condensed
from fefrac.growth.programme import Programme, make_programme

# A long pass is condensed to this many groups, or more, until a life holds `GROUPS_A_LIFE`.
GROUPS, GROUPS_A_LIFE = 2048, 200_000
# Enough groups to size the steps by.
TYPICAL_GROUPS = 128


@dataclass(frozen=True)
class Loading:
    """`turns` (blocks, 2) are the samples at which the nominal load has each valley and peak."""

    loads: tuple[Load, ...]
    programme: Programme
    turns: IntArray
    law: Law
    retardation: Retardation
    poisson: float
    condense: bool = True

    @cached_property
    def extremes(self) -> FloatArray:
        """The loads' weights (2, blocks, loads) at the valleys and at the peaks."""
        return self.programme.samples[self.turns.T]

    @cached_property
    def boldest(self) -> FloatArray:
        """The extremes (2, few, loads) of the blocks that push each load or its range furthest."""
        valleys, peaks = self.extremes
        swing = np.abs(peaks - valleys)
        harm = self.programme.counts[:, None] * swing**3
        measures = (harm, swing, peaks, valleys, -peaks, -valleys)
        return self.extremes[:, np.concatenate([each.argmax(axis=0) for each in measures])]

    def typical(self, k: FloatArray) -> "Loading":
        """A mean cycle, with no order and no retardation, for K (loads, points, 3)."""
        short = self._condensed(k, TYPICAL_GROUPS, 1)
        mixed = make_programme(
            short.samples, short.windows, short.counts / short.cycles, short.weights
        )
        return replace(self, programme=mixed, retardation=Retardation())

    def for_life(self, k: FloatArray, cycles: float) -> "Loading":
        """With no more blocks than a life of about `cycles` needs."""
        if not self.condense:
            return self
        stretches = GROUPS_A_LIFE / GROUPS * self.programme.cycles / max(cycles, 1)
        return replace(self, programme=self._condensed(k, GROUPS, int(stretches) + 1))

    def _condensed(self, k: FloatArray, groups: int, stretches: int) -> Programme:
        valleys, peaks = self.extremes
        by_mode = k.reshape(len(k), -1)
        swing = peaks - valleys
        worst = np.einsum("ip,ij,jp->p", by_mode, swing.T @ swing, by_mode).argmax()
        at_worst = by_mode[:, worst]
        return condensed(self.programme, valleys @ at_worst, peaks @ at_worst, groups, stretches)


def between(
    valleys: FloatArray, peaks: FloatArray, counts: FloatArray
) -> tuple[Programme, IntArray]:
    """The programme and the turns of blocks whose loads (blocks, loads) turn together."""
    turns = np.arange(2 * len(counts)).reshape(-1, 2)
    samples = np.stack([valleys, peaks], axis=1).reshape(2 * len(counts), -1)
    windows = turns.repeat(2, axis=1) + np.array([0, 1, 0, 1], dtype=np.int64)
    return make_programme(samples, windows, counts), turns
