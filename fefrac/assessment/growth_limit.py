"""Where along its growth a crack first fails.

The crack is first grown past its failure. The failure is then sought between those steps, which
takes few evaluations, and the growth is repeated up to there with the solutions that were kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from fefrac.arrays import FloatArray
from fefrac.assessment.judge import secondary_part
from fefrac.assessment.search import last_safe
from fefrac.case.load import Load
from fefrac.geometry.clipping import refitted
from fefrac.geometry.crack import Crack, front_angles
from fefrac.geometry.outline import Outline
from fefrac.growth.loop import State
from fefrac.growth.markers import smoothed
from fefrac.intensity.source import Solution, Source


@dataclass
class Remembering:
    """A source that solves no crack twice, and also finds the K of each load's secondary part."""

    source: Source
    _solved: dict[bytes, Solution] = field(default_factory=dict)
    _secondary: dict[int, FloatArray] = field(default_factory=dict)

    @property
    def elliptical(self) -> bool:
        return self.source.elliptical

    @property
    def solves(self) -> int:
        return len(self._solved)

    def solve(self, crack: Crack, loads: Sequence[Load]) -> Solution:
        key = np.round(crack.landmarks, 7).tobytes()
        if key not in self._solved:
            having = [i for i, load in enumerate(loads) if any(load.face_pressure)]
            found = self.source.solve(crack, [*loads, *(secondary_part(loads[i]) for i in having)])
            solution = self._solved[key] = replace(found, k=found.k[: len(loads)])
            secondary = self._secondary[id(solution)] = np.zeros_like(solution.k)
            secondary[having] = found.k[len(loads) :]
        return self._solved[key]

    def split(self, state: State) -> FloatArray:
        """The primary and the secondary K, as (2, loads, points, 3)."""
        secondary = self._secondary[id(state.solution)]
        return np.array([state.k - secondary, secondary])


@dataclass(frozen=True)
class Trail:
    """A growth run. A place on it is a step's number, or lies between two."""

    states: Sequence[State]
    source: Remembering

    def crack(self, place: float) -> Crack:
        later = self.states[int(np.ceil(place))].crack
        phi = np.radians(front_angles(later.outline.closed))

        def fronts(state: State) -> FloatArray:
            outlines = [part.outline for part in state.crack.parts]
            return np.array([each.curve(each.parameter_at(phi)) for each in outlines])

        lines = self._at(place, fronts)
        if later.in_slab or later.outline.closed:
            return smoothed(Crack(later.site, Outline.through(phi, lines[0], later.outline.closed)))
        return smoothed(refitted(later, list(lines)))

    def k(self, place: float) -> FloatArray:
        """As `Remembering.split`."""
        root = np.sqrt(self.depth(place))
        return root * self._at(
            place, lambda s: self.source.split(s) / np.sqrt(s.crack.outline.depth)
        )

    def depth(self, place: float) -> float:
        return float(self._at(place, lambda state: np.array(state.crack.outline.depth)))

    def cycles(self, place: float) -> float:
        return float(self._at(place, lambda state: np.array(state.cycles)))

    def first_failure(
        self, reserve: Callable[[float], float], is_cheap: bool, before: float
    ) -> float | None:
        """Where the `reserve` factor falls to one; None if that is not `before` the given place.

        A costly one is taken to fall all along, so that not every step need be looked at.
        """
        margin = cache(lambda place: float(np.log(max(reserve(place), 1e-3))))
        places = [*map(float, range(int(np.ceil(before)))), before] if is_cheap else [before]
        unsafe = next((place for place in places if margin(place) < 0), None)
        if unsafe is None:
            return None
        if margin(0.0) < 0:
            return 0.0
        safe = float(np.ceil(unsafe) - 1) if is_cheap else 0.0
        # A plastic mesh's own noise is a per cent or two, so to seek further would only chase it.
        close, narrow = (1e-4, 1e-4) if is_cheap else (0.02, 0.15)
        return last_safe(margin, safe, unsafe, close, narrow)

    def _at(self, place: float, value: Callable[[State], FloatArray]) -> FloatArray:
        states = [self.states[int(bound(place))] for bound in (np.floor, np.ceil)]
        if states[1].event:  # Nothing lies between a crack and what a ligament's failure leaves.
            return value(states[1])
        earlier, later = map(value, states)
        return earlier + place % 1 * (later - earlier)
