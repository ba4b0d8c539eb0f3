"""Running the cycles through one step, on interpolated K."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.compiled import ENDLESS
from fefrac.errors import AnalysisError
from fefrac.geometry.crack import Crack
from fefrac.growth import substeps
from fefrac.growth.cycling import Growth, Room
from fefrac.growth.loading import Loading
from fefrac.growth.markers import Markers
from fefrac.growth.programme import AS_GIVEN
from fefrac.growth.stops import Stops
from fefrac.growth.stride import Stride
from fefrac.growth.substeps import CLOSE, Course, Runs

SUBSTEPS = 16
REASONS = {substeps.CYCLES: "cycles", substeps.TOUGHNESS: "toughness", substeps.ARREST: "arrest"}


@dataclass(frozen=True)
class Moment:
    """How far the loading has come: whole `passes`, the `cycles` since, and the markers' zones."""

    passes: float = 0.0
    cycles: float = 0.0
    zones: FloatArray | None = None


@dataclass(frozen=True)
class Path:
    """Where a march ended: the markers' distances, the cycles since the start of the life, and the
    stop criterion that ended it, if one did."""

    moved: FloatArray
    cycles: float
    moment: Moment
    reason: str | None


@dataclass(frozen=True)
class March:
    """From `crack` with its `markers`, at a `moment` of the loading."""

    crack: Crack
    markers: Markers
    loading: Loading
    stops: Stops
    moment: Moment = Moment()

    @cached_property
    def _limits(self) -> dict[str, Room]:
        return self.stops.limits(self.crack, self.markers.points, self.markers.rays)

    def within(self, stride: Stride, allowed: FloatArray) -> Path:
        """Until a stop criterion is met, or a marker has gone as far as it is `allowed`."""
        return self._run(
            stride, self._course(Room(allowed, np.empty((0, len(allowed))), np.empty(0)), allowed)
        )

    def across(self, stride: Stride, reach: float) -> Path:
        """Until a stop criterion is met, or the stride's progress is `reach`."""
        return self._run(stride, self.course_across(stride, reach))

    def until(self, cycles: float) -> "March":
        return replace(self, stops=replace(self.stops, cycles=cycles))

    def course_across(self, stride: Stride, reach: float) -> Course:
        count = len(stride.distance)
        own = Room(np.full(count, ENDLESS), stride.span.along[None], np.array([reach]))
        return self._course(own, np.full(count, min(reach, 1.0) * stride.distance.max()))

    def run_all(self, stride: Stride, course: Course, runs: Runs) -> None:
        loading = self.loading
        growth = Growth(loading.programme, loading.law, loading.retardation, loading.poisson)
        substeps.march_all(growth, stride.span, course, runs)
        if (runs.endings == substeps.UNENDING).any():
            raise AnalysisError("the front's motion within one step did not end")

    def reason(self, ending: int, moved: FloatArray) -> str | None:
        """The stop criterion that a run has met, if any."""
        for name, room in self._limits.items() if ending == substeps.AT_LIMIT else ():
            left = (room.caps - moved).tolist() + (room.bounds - room.rows @ moved).tolist()
            if min(left) <= 2 * CLOSE:
                return name
        return REASONS.get(ending)

    def _course(self, own: Room, length: FloatArray) -> Course:
        markers, (caps, rows, bounds) = self.markers, zip(own, *self._limits.values(), strict=True)
        nudge, gauge = 1e-3 * self.crack.size, self.crack.site.gauge
        depths, later = (
            gauge(markers.points + at * markers.rays)[:, 1].copy() for at in (0, nudge)
        )
        return Course(
            Room(reduce(np.minimum, caps), np.concatenate(rows), np.concatenate(bounds)),
            # Stable only while no marker moves further than its spacing over the law's exponent.
            np.minimum(markers.spacing / self.loading.law.steepness, length / SUBSTEPS),
            min(float(self.stops.toughness), ENDLESS),
            depths,
            (later - depths) / nudge,
            bool(self.crack.outline.closed),
        )

    def _run(self, stride: Stride, course: Course) -> Path:
        runs = new_runs([AS_GIVEN], len(stride.distance), self.stops.cycles)
        runs.places[0] = self.moment.passes, self.moment.cycles
        if self.moment.zones is not None:
            runs.zones[0] = self.moment.zones
        self.run_all(stride, course, runs)
        (passes, since), moved = runs.places[0].tolist(), runs.moved[0]
        reason = self.reason(runs.endings[0], moved)
        cycles = passes * self.loading.programme.cycles + since
        cycles = self.stops.cycles if reason == "cycles" else cycles
        return Path(moved, cycles, Moment(passes, since, runs.zones[0]), reason)


def new_runs(
    seeds: "list[int] | range", markers: int, last_cycles: float, levels: FloatArray | None = None
) -> Runs:
    """Runs that have seen no cycle yet."""
    count, levels = len(seeds), np.empty(0) if levels is None else levels
    return Runs(
        seeds=np.array(seeds, dtype=np.int64),
        places=np.zeros((count, 2)),
        zones=np.zeros((count, 2, markers)),
        moved=np.zeros((count, markers)),
        endings=np.zeros(count, dtype=np.int64),
        depths=np.zeros(count),
        last_cycles=min(float(last_cycles), 1e200),
        levels=levels,
        crossings=np.full((count, len(levels)), -1.0),
    )
