"""From a case to its body, its crack and its source of K."""

from dataclasses import dataclass

from fefrac.case.case import Case, case_error, need
from fefrac.case.load import CyclicLoad, Load
from fefrac.case.options import Bs7910Table
from fefrac.commands.accuracy import accuracy_named
from fefrac.errors import InputError
from fefrac.geometry.body import Body
from fefrac.geometry.crack import Crack
from fefrac.geometry.from_case import make_body, make_crack
from fefrac.intensity.handbook.bs7910 import Bs7910, not_covered
from fefrac.intensity.source import Source
from fefrac.meshing.cracked import Fineness, too_large
from fefrac.meshing.worker import WORKER


@dataclass(frozen=True)
class CrackedCase:
    """`loads` are `[load]` and then any `[steady_load]`."""

    body: Body
    crack: Crack
    load: CyclicLoad
    loads: tuple[Load, ...]
    source: Source


def prepare(case: Case, method: str, accuracy: str) -> CrackedCase:
    """Raises `InputError` for all that can be refused without meshing."""
    table, flaw = need(case, case.body, "[body]"), need(case, case.crack, "[crack]")
    load, fineness = need(case, case.load, "[load]"), accuracy_named(accuracy).fineness
    if not load.acting:
        raise case_error(case, "[load] has no load that is not zero. Give one, such as tension.")
    loads = (load, case.steady_load) if case.steady_load else (load,)
    body = make_body(table)
    crack = make_crack(body, flaw)
    source: Source
    if method == "fe":
        source = _finite_elements(case, body, crack, fineness)
    elif method == "bs7910":
        if uncovered := not_covered(table, flaw, loads):
            raise case_error(case, f"BS 7910 has no formula for {uncovered}. Use --method fe.")
        source = Bs7910(table, body, flaw, case.bs7910 or Bs7910Table())
    else:
        raise InputError(f'--method "{method}" is not known. Choose from: fe, bs7910.')
    return CrackedCase(body, crack, load, loads, source)


def _finite_elements(case: Case, body: Body, crack: Crack, fineness: Fineness) -> Source:
    if case.body and case.body.weld:
        raise case_error(case, "finite elements do not model [body.weld]. Use --method bs7910.")
    if excess := too_large(body, crack, fineness):
        sizes = f"crack.depth = {crack.outline.depth:g} mm and crack.half_length = "
        raise case_error(case, f"with {sizes}{crack.outline.half_length:g} mm, {excess}")
    WORKER.start()  # It loads Gmsh while this process loads the solver.
    from fefrac.intensity.finite_elements import FiniteElements

    return FiniteElements(body, case.material, fineness, crack.outline.depth)
