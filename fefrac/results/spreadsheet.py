"""CSV files in which a user's text stays text."""

import csv
import re
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from fefrac.results.result import Table

# A formula may start a cell, and where the list separator is not a comma, cells start at others.
_FORMULA = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])')


def as_text(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula, with an apostrophe before it."""
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell


def write_csv(file: TextIO, table: Table) -> None:
    writer = csv.writer(file)
    writer.writerow(map(as_text, table))
    writer.writerows(zip(*map(_guarded, table.values()), strict=True))


def _guarded(column: Sequence[Any]) -> Iterable[Any]:
    # A column of millions of numbers must not pay for a call on each.
    has_text = any(issubclass(kind, str) for kind in set(map(type, column)))
    return map(as_text, column) if has_text else column
