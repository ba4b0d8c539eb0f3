"""The [section] table: a pipe's section forces, by load case."""

from typing import Annotated, Self

from pydantic import model_validator

from fefrac.case.fatigue import FatigueTable
from fefrac.case.reading import Choice, Reading
from fefrac.case.spectrum import Duration, NotNegative, whole_number
from fefrac.case.table import Conflict, Table
from fefrac.case.units import Angle, Force, Moment, Positive

FORCES = ("axial_force", "moment_x", "moment_y")
HARMONIC_KEYS = (*FORCES, *(f"mean_{key}" for key in FORCES), "phase_x", "phase_y")


class LoadCase(Table):
    """A `history` file, or the amplitudes of one harmonic. The moments lead the force by a phase.

    `occurrence` is its share of a year. A harmonic may give its `cycles` a year instead.
    """

    name: Choice | None = None
    occurrence: NotNegative | None = None
    history: str | None = None
    duration: Duration | None = None
    cycles: NotNegative | None = None
    period: Duration | None = None
    axial_force: Force = 0.0
    moment_x: Moment = 0.0
    moment_y: Moment = 0.0
    mean_axial_force: Force = 0.0
    mean_moment_x: Moment = 0.0
    mean_moment_y: Moment = 0.0
    phase_x: Angle = 0.0
    phase_y: Angle = 0.0

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.history is not None:
            if keys := [key for key in (*HARMONIC_KEYS, "cycles", "period") if getattr(self, key)]:
                raise ValueError(f"has a history, and {keys[0]}, which is for a harmonic. Keep one")
            if self.occurrence is None:
                raise ValueError("has no occurrence. Give its share of the year")
        elif self.duration:
            raise ValueError("has a duration and no history. Give a harmonic a period instead")
        elif (self.cycles is None) == (self.occurrence is None) or (
            self.cycles is None and not self.period
        ):
            raise ValueError("needs either cycles (a year), or occurrence and period. Give one")
        return self


class SectionTable(Reading):
    """`harmonics` names a file with a load case a row. The three forces' keys choose columns."""

    points: Annotated[int, whole_number(1, 360)] = 8
    outer: FatigueTable | None = None
    inner: FatigueTable | None = None
    case: tuple[LoadCase, ...] = ()
    harmonics: str | None = None
    whole_year: Positive | None = None
    axial_force: Choice | None = None
    moment_x: Choice | None = None
    moment_y: Choice | None = None

    @model_validator(mode="after")
    def _has_cases(self) -> Self:
        if not self.case and not self.harmonics:
            raise Conflict("[section] has no load case. Add [[section.case]] or section.harmonics.")
        return self
