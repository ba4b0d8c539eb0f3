"""A solved mesh that a result keeps, and turns into a grid only when it is asked for."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from fefrac.case.body import Material
from fefrac.intensity.source import Solution

if TYPE_CHECKING:
    import meshio

Solid = Callable[[], "meshio.Mesh"]


def solid_of(solution: Solution, material: Material) -> Solid | None:
    if (model := solution.model) is None:
        return None

    def grid() -> "meshio.Mesh":
        from fefrac.results.grids import solid_grid  # It loads the solver's modules.

        return solid_grid(model, material)

    return grid
