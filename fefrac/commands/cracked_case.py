"""From a case to its body, its crack and its source of K."""

from dataclasses import dataclass

from fefrac.case.case import Case, case_error, need
from fefrac.case.load import CyclicLoad
from fefrac.commands.accuracy import accuracy_named
from fefrac.errors import InputError
from fefrac.geometry.body import Body
from fefrac.geometry.crack import Crack
from fefrac.geometry.from_case import make_body, make_crack
from fefrac.intensity.source import Source
from fefrac.meshing.cracked import too_large
from fefrac.meshing.worker import WORKER


@dataclass(frozen=True)
class CrackedCase:
    body: Body
    crack: Crack
    load: CyclicLoad
    source: Source


def prepare(case: Case, method: str, accuracy: str) -> CrackedCase:
    """Raises `InputError` for all that can be refused without meshing."""
    body = make_body(need(case, case.body, "[body]"))
    crack = make_crack(body, need(case, case.crack, "[crack]"))
    load = need(case, case.load, "[load]")
    if not load.acting:
        raise case_error(case, "[load] has no load that is not zero. Give one, such as tension.")
    return CrackedCase(body, crack, load, _source(case, body, crack, method, accuracy))


def _source(case: Case, body: Body, crack: Crack, method: str, accuracy: str) -> Source:
    fineness = accuracy_named(accuracy).fineness
    if method != "fe":
        raise InputError(f'--method "{method}" is not known. Choose from: fe.')
    if excess := too_large(body, crack, fineness):
        sizes = f"crack.depth = {crack.outline.depth:g} mm and crack.half_length = "
        raise case_error(case, f"with {sizes}{crack.outline.half_length:g} mm, {excess}")
    WORKER.start()  # It loads Gmsh while this process loads the solver.
    from fefrac.intensity.finite_elements import FiniteElements

    return FiniteElements(body, case.material, fineness, crack.outline.depth)
