"""Phrases that several answers share."""

from collections.abc import Callable
from typing import Any

from fefrac.case.spectrum import YEAR
from fefrac.views.page.parts import Fact
from fefrac.views.units import number


def life(cycles: float | None, repeats: float | None = None, years: float | None = None) -> str:
    parts = {"cycles": cycles, "repeats": repeats, "years": years}
    found = [f"{number(value)} {unit}" for unit, value in parts.items() if value is not None]
    days = f" ({number(365.25 * years)} days)" if years and years < 1 else ""
    return "; ".join(found) + days or "unlimited"


def lasting(seconds: float) -> str:
    if seconds < YEAR / 10:
        return f"{number(seconds)} s"
    return "1 year" if seconds == YEAR else f"{number(seconds / YEAR)} years"


def known(*facts: tuple[str, Any, Callable[[Any], str]]) -> list[Fact]:
    """From names, values and ways to word them, the facts whose value is not None."""
    return [(name, word(value)) for name, value, word in facts if value is not None]
