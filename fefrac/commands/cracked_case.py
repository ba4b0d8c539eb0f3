"""From a case to its body, its crack and its source of K."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from fefrac.case.body import FileTable, JointTable
from fefrac.case.case import Case, built_body, case_error, need
from fefrac.case.load import CyclicLoad, Load
from fefrac.case.options import Bs7910Table
from fefrac.commands.accuracy import accuracy_named
from fefrac.errors import AnalysisError
from fefrac.geometry.body import Body
from fefrac.geometry.crack import Crack
from fefrac.geometry.file_body import FileBody
from fefrac.geometry.symmetry import find_mirrors
from fefrac.importing.bodies import body_of, crack_of
from fefrac.intensity.fits.fitted import Fitted, read_fit
from fefrac.intensity.fits.similarity import body_ratios, family
from fefrac.intensity.handbook.bs7910 import Bs7910, not_covered
from fefrac.intensity.source import Source
from fefrac.meshing.cracked import Fineness, too_large
from fefrac.meshing.worker import GMSH
from fefrac.workers import Worker


@dataclass(frozen=True)
class CrackedCase:
    """`loads` are `[load]` and then any `[steady_load]`."""

    body: Body
    crack: Crack
    load: CyclicLoad
    loads: tuple[Load, ...]
    make_source: Callable[[], Source]
    notes: tuple[str, ...] = ()

    @cached_property
    def source(self) -> Source:
        """Made on first use, so that a case can be checked without loading the solver."""
        return self.make_source()


def prepare(
    case: Case, method: str, accuracy: str, warm: Sequence[Worker] = (GMSH,)
) -> CrackedCase:
    """Raises `InputError` for all that can be refused without meshing the crack.

    For finite elements, the `warm` processes load their libraries while this one loads the solver.
    """
    table, flaw = need(case, case.body, "[body]"), need(case, case.crack, "[crack]")
    load, fineness = need(case, case.load, "[load]"), accuracy_named(accuracy).fineness
    if not load.acting:
        raise case_error(case, "[load] has no load that is not zero. Give one, such as tension.")
    loads = (load, case.steady_load) if case.steady_load else (load,)
    if method == "bs7910" and (uncovered := not_covered(table, flaw, loads)):
        raise case_error(case, f"BS 7910 has no formula for {uncovered}. Use --method fe.")
    body = body_of(case)
    crack = crack_of(case, body, flaw)
    make_source: Callable[[], Source]
    if method == "fe":
        if excess := too_large(body, crack, fineness, find_mirrors(body, crack, loads)):
            sizes = f"crack.depth = {crack.outline.depth:g} mm and crack.half_length = "
            raise case_error(case, f"with {sizes}{crack.outline.half_length:g} mm, {excess}")
        make_source = partial(_finite_elements, case, body, crack, fineness, warm)
    elif method == "bs7910":
        assert not isinstance(table, JointTable | FileTable)
        make_source = partial(Bs7910, table, body, flaw, case.bs7910 or Bs7910Table())
    else:
        table, fit = built_body(case, "a fit"), read_fit(Path(method))
        make_source = partial(Fitted, fit, body, body_ratios(table, case.material), flaw.depth)
        try:
            for key, value in family(table, flaw).items():
                if value != fit.family.get(key):
                    raise AnalysisError(f"it is for {key} = {fit.family.get(key)}, not {value}")
            make_source().solve(crack, loads)
        except AnalysisError as error:
            mend = "Fit a sweep that does, or use --method fe."
            raise case_error(case, f"{method} does not cover this case: {error}. {mend}") from None
    return CrackedCase(body, crack, load, loads, make_source, _about_submodel(case, body, loads))


def _about_submodel(case: Case, body: Body, loads: tuple[Load, ...]) -> tuple[str, ...]:
    driven = next((load for load in loads if load.displacement), None)
    if not isinstance(body, FileBody) or driven is None:
        return ()
    from fefrac.importing.submodel import MOST_MISFIT, misfit

    if (share := misfit(body, case.material, driven)) <= MOST_MISFIT:
        return ()
    return (
        f"Without its crack, the submodel strays from the file's displacements by {share:.0%} of "
        "its deformation, so K may be wrong. The case must repeat any pressure, traction or "
        "support within the region, and Poisson's ratio; or the file's mesh is too coarse there.",
    )


def _finite_elements(
    case: Case, body: Body, crack: Crack, fineness: Fineness, warm: Sequence[Worker]
) -> Source:
    for worker in warm:
        worker.start()
    from fefrac.intensity.finite_elements import FiniteElements

    elliptical = bool(case.crack and case.crack.front == "elliptical")
    return FiniteElements(body, case.material, fineness, crack.outline.depth, elliptical)
