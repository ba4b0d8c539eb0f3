"""From a case to its diagram, its Lr and its plastic analyses."""

from dataclasses import dataclass

from fefrac.assessment.diagram import Diagram
from fefrac.assessment.reference_stress import reference_stress
from fefrac.case.body import FileTable, JointTable
from fefrac.case.case import Case, case_error, need
from fefrac.case.load import Load
from fefrac.case.options import AssessmentTable
from fefrac.commands.accuracy import accuracy_named
from fefrac.geometry.body import Body
from fefrac.geometry.crack import Crack


def yield_strength(case: Case) -> float:
    return need(case, case.material.yield_strength, "material.yield_strength")


def check_plastic(case: Case) -> None:
    if any(load and load.displacement for load in (case.load, case.steady_load)):
        raise case_error(
            case,
            "a submodel has no limit load, because its cut is held. Give the whole body with its "
            "supports and tractions, in place of load.displacement.",
        )


def diagram_of(case: Case) -> Diagram:
    material, strength = case.material, yield_strength(case)
    toughness = need(
        case, material.toughness_k, "material.toughness (or toughness_j, or toughness_ctod)"
    )
    tensile = need(case, material.tensile_strength, "material.tensile_strength")
    return Diagram(
        material.young, material.poisson, strength, tensile, toughness, material.yield_plateau
    )


@dataclass
class Strength:
    """How near a crack is to plastic failure under a primary load."""

    case: Case
    body: Body
    accuracy: str
    plastic_solves: int = 0

    def __post_init__(self) -> None:
        yield_strength(self.case)
        check_plastic(self.case)
        if self.by_formula and (subject := self._without_formula):
            mend = 'Set assessment.reference = "limit-load".'
            raise case_error(
                self.case, f"{subject} has no formula for its reference stress. {mend}"
            )

    @property
    def _without_formula(self) -> str | None:
        case = self.case
        if isinstance(case.body, JointTable | FileTable):
            return "a tubular joint" if isinstance(case.body, JointTable) else "a body from a file"
        is_through = (case.crack and case.crack.kind == "through") or (
            case.growth and case.growth.through_wall
        )
        return "a crack through the wall" if is_through else None

    @property
    def by_formula(self) -> bool:
        chosen = (self.case.assessment or AssessmentTable()).reference
        return chosen == "formula" or (chosen is None and not self._without_formula)

    def lr(self, crack: Crack, load: Load) -> float:
        if not set(load.acting) - {"face_pressure"}:
            return 0.0
        if self.by_formula and crack.in_slab:
            flaw = need(self.case, self.case.crack, "[crack]")
            return reference_stress(self.body, flaw, crack, load) / yield_strength(self.case)
        return 1 / self._plastic(crack, load, to_limit=True)

    def ligament_reserve(self, crack: Crack, load: Load) -> float:
        """The factor on the load at which the ligament yields right across."""
        return self._plastic(crack, load, to_limit=False)

    def _plastic(self, crack: Crack, load: Load, to_limit: bool) -> float:
        from fefrac.plasticity.collapse import follow, make_problem  # The solver is slow to load.

        self.plastic_solves += 1
        problem = make_problem(
            self.body, crack, accuracy_named(self.accuracy).plastic, load, None, crack.site.wall
        )
        if to_limit:
            return follow(
                problem, self.case.material.model_copy(update={"hardening": 0.0}), "limit"
            ).factors[-1]
        curve = follow(problem, self.case.material, "ligament")
        return curve.ligament_factor or curve.factors[-1]
