"""How far a result's finite-element solutions can be trusted."""

from typing import Any

from fefrac.views.page.answers import plain_facts
from fefrac.views.page.parts import Grid

_COLUMNS = {
    "spread": ("Spread between domains", "{:.2%}"),
    "j_mismatch": ("J against K", "{:.2%}"),
    "dof": ("Unknowns", "{:,}"),
    "elements": ("Elements", "{:,}"),
    "worst_shape": ("Worst element shape", "{:.3f}"),
    "straightened": ("Edges straightened", "{:,}"),
    "attempts": ("Meshing attempts", "{}"),
}
_NOTE = (
    "Spread is the largest difference in K between integration domains. J against K is the largest "
    "difference between the K that the J-integral gives and the M-integral's. Both are shares of "
    "the front's largest K, away from the surface. They show whether a solution is consistent, "
    "not its whole error. Shape is 1 for a regular tetrahedron and 0 for a flat one."
)


def checks_of(result: dict[str, Any]) -> Grid | None:
    """One row for each mesh; None for a result that has none."""
    name, solved = "Mesh", [result]
    for key, each in (("steps", "Step"), ("cracks", "Crack")):
        if isinstance(result.get(key), list):
            name, solved = each, result[key]
    found = {number: each["checks"] for number, each in enumerate(solved) if each.get("checks")}
    if not found:
        return None
    if not all(set(_COLUMNS) <= set(checks) for checks in found.values()):
        return Grid("", ("Check", "Value"), [row for x in found.values() for row in plain_facts(x)])
    rows = [
        (str(number), *(form.format(checks[key]) for key, (_, form) in _COLUMNS.items()))
        for number, checks in found.items()
    ]
    spread, mismatch = (max(x[key] for x in found.values()) for key in ("spread", "j_mismatch"))
    title = f"Domains agree within {spread:.2%}, and J and K within {mismatch:.2%}"
    return Grid(title, (name, *(heading for heading, _ in _COLUMNS.values())), rows, _NOTE)
