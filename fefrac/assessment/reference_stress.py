"""BS 7910's reference stresses for cracks in plates and pipes."""

import numpy as np

from fefrac.case.crack import CrackTable
from fefrac.case.load import Load
from fefrac.geometry.body import Body
from fefrac.geometry.crack import Crack
from fefrac.geometry.pipe import Pipe
from fefrac.intensity.handbook.bs7910 import bulging
from fefrac.intensity.handbook.stresses import wall_stress


def reference_stress(body: Body, flaw: CrackTable, crack: Crack, load: Load) -> float:
    """`flaw` says how the crack lies. A stress counts by its size, whichever way it acts."""
    a, c, wall = crack.outline.depth, crack.outline.half_length, crack.site.wall
    stress = wall_stress(body, flaw, load)
    membrane, bending = abs(stress.membrane), abs(stress.bending)
    # A pipe counts as a plate half its circumference wide.
    round_pipe = isinstance(body, Pipe) and flaw.orientation == "circumferential"
    width = crack.site.half_span * (1 if round_pipe else 2)
    lost = (2 if flaw.embedded else 1) * a / wall * min(2 * c / min(width, 2 * (c + wall)), 1)
    if flaw.embedded:
        centre = crack.outline.centre[1]
        section = (1 - lost) ** 2 + 4 * (min(centre, wall - centre) - a) * lost / wall
        moment = bending + 3 * membrane * lost
        found = (moment + np.sqrt(moment**2 + 9 * membrane**2 * section)) / (3 * section)
    elif not isinstance(body, Pipe):
        found = (bending + np.hypot(bending, 3 * membrane * (1 - lost))) / (3 * (1 - lost) ** 2)
    else:
        found = 2 * bending / (3 * (1 - lost) ** 2)
        if flaw.orientation == "axial":
            found += 1.2 * bulging(a, c, wall, body.inner_radius + wall / 2) * membrane
        else:
            x, angle = a / wall, np.pi * c / crack.site.half_span
            found += (
                membrane
                * (np.pi * (1 - x) + 2 * x * np.sin(angle))
                / ((1 - x) * (np.pi - angle * x))
            )
    return float(max(found, _uncracked(body, load)) if isinstance(body, Pipe) else found)


def _uncracked(pipe: Pipe, load: Load) -> float:
    """Von Mises's stress of a sound pipe's section, for the loads that do not open the crack."""
    membrane, bending = pipe.membrane_and_bending(load.model_copy(update={"pressure": 0.0}))
    inner, outer = pipe.inner_radius, pipe.outer_radius
    # Each load's share of its own limit load, times the yield stress.
    plastic_modulus = 4 / 3 * (outer**3 - inner**3)
    axial = (
        abs(membrane)
        + np.hypot(bending, load.cross_bending) * pipe.section_modulus / plastic_modulus
    )
    pressure = np.sqrt(3) / 2 * load.pressure / np.log(outer / inner)
    return float(np.sqrt(axial**2 + pressure**2 + 3 * load.torsion**2))
