"""Running the cycles through one step, on interpolated K."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.errors import AnalysisError
from fefrac.geometry.crack import Crack
from fefrac.growth.loading import ConstantAmplitude
from fefrac.growth.stops import REST, Stops, depth_of
from fefrac.growth.stride import Stride

SUBSTEPS = 16
MOST_SUBSTEPS = 20_000


@dataclass(frozen=True)
class Path:
    """The markers' distances (times, n) against the cycles since the step began.

    `reason` names the stop criterion that ended it, if one did.
    """

    cycles: FloatArray
    moved: FloatArray
    reason: str | None

    def at(self, cycles: float) -> FloatArray:
        later = int(np.clip(np.searchsorted(self.cycles, cycles), 1, len(self.cycles) - 1))
        share = (cycles - self.cycles[later - 1]) / (self.cycles[later] - self.cycles[later - 1])
        return self.moved[later - 1] + share * (self.moved[later] - self.moved[later - 1])


@dataclass(frozen=True)
class March:
    """From `crack`, which has seen `cycles` so far."""

    crack: Crack
    cycles: float
    loading: ConstantAmplitude
    stops: Stops

    def run(self, stride: Stride, share_done: Callable[[FloatArray], float]) -> Path:
        """Heun's method, until a stop criterion is met or `share_done` reaches one."""
        markers, closed = stride.markers, self.crack.outline.closed

        def speed(moved: FloatArray) -> FloatArray:
            points = markers.points + moved[:, None] * markers.rays
            depth = np.inf if closed else depth_of(points, closed)
            return self.loading.rate(stride.k(moved), depth) / stride.slant(moved)

        def margins(cycles: float, moved: FloatArray) -> dict[str | None, float]:
            points = markers.points + moved[:, None] * markers.rays
            peak = self.loading.cycle(stride.on_path(moved)).peak_k.max()
            found = self.stops.margins(self.crack, points, self.cycles + cycles, peak)
            return {None: 1 - share_done(moved)} | found

        times, places = [0.0], [np.zeros(len(markers.phi))]
        before = margins(0.0, places[0])
        for reason, margin in before.items():
            if margin <= 0:
                return Path(np.array(times), np.array(places), reason)
        for _ in range(MOST_SUBSTEPS):
            first = speed(places[-1])
            if first.max() < REST:
                return Path(np.array(times), np.array(places), "arrest")
            # Stable only while no marker moves further than its spacing over the law's exponent.
            interval = 1 / (self.loading.law.steepness * (first / markers.spacing).max())
            interval = min(interval, 1 / max(SUBSTEPS * abs(share_done(first)), 1e-300))
            change = interval * (first + speed(places[-1] + interval * first)) / 2
            after = margins(times[-1] + interval, places[-1] + change)
            met = {
                key: before[key] / (before[key] - after[key]) for key in after if after[key] <= 0
            }
            share = min(met.values(), default=1.0)
            times.append(times[-1] + share * interval)
            places.append(places[-1] + share * change)
            if met:
                return Path(np.array(times), np.array(places), min(met, key=met.__getitem__))
            before = after
        raise AnalysisError("the front's motion within one step did not end")
