"""From a case to its spectrum and its growth law."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from fefrac.case.case import Case, case_error, case_folder, need
from fefrac.case.load import CyclicLoad
from fefrac.errors import InputError
from fefrac.fatigue.laws import Law, make_law
from fefrac.loading.blocks import Blocks, read_blocks

_RESULTANTS = {"N": "axial_force", "N*mm": "moment"}


@contextmanager
def naming(case: Case) -> Iterator[None]:
    """Puts the case's file before the errors of code that does not know it."""
    try:
        yield
    except InputError as error:
        raise case_error(case, str(error)) from None


def case_blocks(case: Case, load: CyclicLoad, repeating: bool) -> Blocks:
    """The blocks of `[spectrum]`, as multiples of `load`, with notes on what looks wrong."""
    table = need(case, case.spectrum, "[spectrum]")
    with naming(case):
        blocks = read_blocks(table, case_folder(case), repeating)
    if case.load is None and blocks.unit not in ("", "MPa", "strain"):
        mend = f"{_RESULTANTS[blocks.unit]} = 1" if blocks.unit in _RESULTANTS else "tension"
        raise case_error(
            case, f"the spectrum is in {blocks.unit}, which is no stress. Add [load] with {mend}."
        )
    return replace(blocks, notes=(*blocks.notes, *_doubts(case, load, blocks)))


def scale_of(case: Case, blocks: Blocks) -> float:
    """What the blocks' values are multiplied by before they multiply the load."""
    return case.material.young if blocks.unit == "strain" else 1.0


def case_law(case: Case) -> Law:
    """The law of `[growth]`, if the case has all that it needs."""
    growth, material = need(case, case.growth, "[growth]"), case.material
    kind = getattr(growth.law, "kind", None)
    if kind in ("forman", "priddle", "forman-mettu") and not material.toughness:
        raise case_error(case, f'growth.law.kind = "{kind}" needs material.toughness. Add it.')
    if kind in ("priddle", "forman-mettu") and growth.threshold is None:
        raise case_error(case, f'growth.law.kind = "{kind}" needs growth.threshold. Add it.')
    return make_law(growth, material.toughness_k)


def _doubts(case: Case, load: CyclicLoad, blocks: Blocks) -> Iterator[str]:
    if load.ratio and blocks.mean is not None:
        yield f"load.ratio = {load.ratio:g} is not used: the spectrum gives each cycle's mean."
    if blocks.unit == "strain":
        yield f"Strains become stresses by material.young = {case.material.young:g} MPa."
    elif blocks.unit and case.load:
        proper = [_RESULTANTS[blocks.unit]] if blocks.unit in _RESULTANTS else None
        stress = blocks.unit == "MPa" and not set(load.acting) & set(_RESULTANTS.values())
        large = any(abs(getattr(load, key)) > 30 for key in load.acting if key != "face_pressure")
        if large or not (stress or load.acting == proper):
            yield (
                f"The spectrum's values were converted to {blocks.unit}, and multiply [load]. "
                f"Check that [load] is what 1 {blocks.unit} of the spectrum gives."
            )
