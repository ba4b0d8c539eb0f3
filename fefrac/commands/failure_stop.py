"""`growth.stop_on`: ending a crack's growth where it fails under the peak load."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fefrac.assessment.growth_limit import Remembering, Trail
from fefrac.assessment.judge import Verdict, primary_part, summed
from fefrac.case.case import Case, case_error
from fefrac.commands.case_assessment import Strength, diagram_of
from fefrac.commands.cracked_case import CrackedCase
from fefrac.errors import AnalysisError
from fefrac.growth.loading import Loading
from fefrac.growth.loop import State
from fefrac.growth.stops import Stops


@dataclass(frozen=True)
class Ending:
    """`stops` end the growth at the failure, for the `reason` given, if there is one.

    `diagram` has the diagram's `line`, and the crack's `path` on it.
    """

    stops: Stops
    reason: str | None = None
    diagram: dict[str, Any] | None = None
    plastic_solves: int = 0


class FailureSearch:
    """Making one raises `InputError` for a key that the criteria lack."""

    def __init__(self, case: Case, cracked: CrackedCase, loading: Loading, accuracy: str) -> None:
        assert case.growth
        self._criteria, self._loading = case.growth.stop_on, loading
        self._strength = Strength(case, cracked.body, accuracy)
        self._diagram = diagram_of(case) if "diagram" in self._criteria else None
        # The states of the load that may be the worst, as weights of its unit loads.
        self._peaks = np.unique(loading.boldest.reshape(-1, len(loading.loads)), axis=0)
        self._primaries = [primary_part(summed(loading.loads, each)) for each in self._peaks]
        if "ligament-yield" in self._criteria and not any(each.acting for each in self._primaries):
            raise case_error(
                case, '"ligament-yield" needs a load on the body. Give one, such as tension.'
            )

    def find(
        self, grow: Callable[[Stops], Iterator[State]], source: Remembering, stops: Stops
    ) -> Ending:
        """`grow` must take its K from `source`."""
        states: list[State] = []
        with suppress(AnalysisError):  # If it matters, it comes again on the way to the failure.
            for state in grow(stops):
                states += [state] if state.leg or state.event or not states else []
        if not states:
            return Ending(stops)
        trail, verdicts = Trail(states, source), {}

        def on_diagram(place: float) -> float:
            verdicts[place] = self._verdict(trail, place)
            return verdicts[place].reserve

        def of_ligament(place: float) -> float:
            return self._strength.ligament_reserve(
                trail.crack(place), self._primaries[self._hardest(trail, place)]
            )

        end, reason = len(states) - 1.0, None
        searches = {
            "diagram": (on_diagram, self._strength.by_formula),
            "ligament-yield": (of_ligament, False),
        }
        for name, (reserve, is_cheap) in searches.items():
            if (
                name in self._criteria
                and (place := trail.first_failure(reserve, is_cheap, end)) is not None
            ):
                end, reason = place, name
        if reason:
            # Where the deepest point rests, only the cycles can tell the place.
            deepens = end == 0 or trail.depth(np.ceil(end)) > 1.001 * trail.depth(np.ceil(end) - 1)
            deepens = deepens and stops.depth < np.inf
            stops = (
                replace(stops, depth=trail.depth(end))
                if deepens
                else replace(stops, cycles=trail.cycles(end))
            )
        diagram = None
        if self._diagram:
            if end not in verdicts:
                on_diagram(end)
            shown = [
                p
                for p in sorted(verdicts)
                if p == end or (p < end and (p % 1 == 0 or not self._strength.by_formula))
            ]
            path = [
                {"depth": trail.depth(p), "lr": verdicts[p].lr, "kr": verdicts[p].kr} for p in shown
            ]
            diagram = {"line": self._diagram.outline(), "path": path}
        return Ending(stops, reason, diagram, self._strength.plastic_solves)

    def _verdict(self, trail: Trail, place: float) -> Verdict:
        assert self._diagram
        crack, k = trail.crack(place), np.tensordot(self._peaks, trail.k(place), (1, 1))
        tried = range(len(k)) if self._strength.by_formula else [self._hardest(trail, place)]
        verdicts = (
            Verdict.of(
                self._diagram, self._strength.lr(crack, self._primaries[i]), k[i, 0], k[i, 1]
            )
            for i in tried
        )
        return min(verdicts, key=lambda verdict: verdict.reserve)

    def _hardest(self, trail: Trail, place: float) -> int:
        """Which peak has the largest primary K."""
        return int(
            np.abs(np.tensordot(self._peaks, trail.k(place)[0], axes=1)).max(axis=(1, 2)).argmax()
        )
