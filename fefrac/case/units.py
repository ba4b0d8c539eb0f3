"""Numbers with units: a bare number is in mm, N, MPa, s or degrees; a string names its unit."""

import math
import re
from functools import cache, partial
from typing import Annotated, Any

from pydantic import BeforeValidator

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
# Names and small powers only: pint evaluates any arithmetic that it is given, and drops commas.
_POWER = r"(?:(?:\*\*|\^)\s*(?:-?\d(?:\.\d+)?|\(-?\d(?:\.\d+|/[1-9])?\))|[²³])"
_FACTOR = rf"(?:[A-Za-zµμ°_]++\s*+{_POWER}?)"
_UNIT = re.compile(rf"{_FACTOR}(?:\s*+[*/]?\s*+{_FACTOR})*+")
_SPELLINGS = (
    (r"(?:√|sqrt)\s*\(?([a-z]+)\)?", r" \1**0.5"),
    (r"(?<![A-Za-z])([kM]?N)[.-]?(mm|m)\b", r"\1*\2"),
    (r"[·⋅]", "*"),
)
LARGEST = 1e30


@cache
def _registry() -> Any:
    import pint  # A third of a second, which a case of bare numbers need not pay.

    return pint.UnitRegistry()


def conversion_factor(unit: str, target: str) -> float:
    """What a value in `unit` is multiplied by to be in `target`. Raises ValueError if none."""
    spelled = unit
    for pattern, replacement in _SPELLINGS:
        spelled = re.sub(pattern, replacement, spelled)
    spelled = spelled.strip()
    registry = _registry()
    try:
        if not _UNIT.fullmatch(spelled):
            raise ValueError(spelled)
        factor, root = registry.get_root_units(registry.parse_units(spelled))
    except Exception as error:  # pint's parser raises many unrelated types.
        raise ValueError(f'has an unknown unit, "{unit}"') from error
    target_factor, target_root = registry.get_root_units(registry.parse_units(target))
    if root != target_root:
        raise ValueError(f'is in "{unit}", which does not convert to {target}')
    return float(factor / target_factor)


def to_number(value: object, unit: str | None = None) -> float:
    """A finite number in `unit`, from a bare number or a string such as "8.625 in"."""
    mend = f'Give a number in {unit}, or text such as "2.5 {unit}"' if unit else "Give a number"
    if isinstance(value, str) and (match := _QUANTITY.fullmatch(value.replace("−", "-"))):
        value, given_unit = float(match[1]), match[2]
        if given_unit.startswith(","):
            raise ValueError("has a comma. Write a decimal point, and no thousands separator")
        if given_unit:
            if unit is None:
                raise ValueError(f"takes no unit. {mend}")
            try:
                value *= conversion_factor(given_unit, unit)
            except ValueError as error:
                raise ValueError(f"{error}. {mend}") from error
    if isinstance(value, bool | str) or not hasattr(value, "__float__"):
        raise ValueError(f"is not a number. {mend}")
    if not abs(value) < LARGEST or math.isnan(value):  # type: ignore[arg-type]
        raise ValueError(f"is not a finite number. {mend}")
    return float(value)


def _positive(value: object, unit: str | None = None) -> float:
    number = to_number(value, unit)
    if number <= 0:
        raise ValueError("is not positive. Give a value above zero")
    return number


def _not_negative(value: object, unit: str | None = None) -> float:
    number = to_number(value, unit)
    if number < 0:
        raise ValueError("is negative. Give zero or more")
    return number


def signed(unit: str | None = None) -> BeforeValidator:
    """Validator of a quantity of either sign."""
    return BeforeValidator(partial(to_number, unit=unit))


def positive(unit: str | None = None) -> BeforeValidator:
    """Validator of a quantity above zero."""
    return BeforeValidator(partial(_positive, unit=unit))


def not_negative(unit: str | None = None) -> BeforeValidator:
    """Validator of a quantity that may be zero."""
    return BeforeValidator(partial(_not_negative, unit=unit))


def word_or_number(given: object) -> str:
    """Tells the two branches of a key that takes a name or a quantity."""
    return "<name>" if isinstance(given, str) and given[:1].isalpha() else "<number>"


INTENSITY_UNIT = "MPa*mm**0.5"

Number = Annotated[float, signed()]
Positive = Annotated[float, positive()]
Size = Annotated[float, positive("mm")]
SizeOrZero = Annotated[float, not_negative("mm")]
Angle = Annotated[float, signed("degree")]
Stress = Annotated[float, signed("MPa")]
Strength = Annotated[float, positive("MPa")]
Force = Annotated[float, signed("N")]
Moment = Annotated[float, signed("N*mm")]
Intensity = Annotated[float, positive(INTENSITY_UNIT)]
