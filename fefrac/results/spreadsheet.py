"""CSV files in which a user's text stays text."""

import codecs
import csv
import re
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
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


def checksum(path: Path) -> str:
    """Of a file's text, whatever its line ends. It tells a table that was edited since."""
    value = 0
    with path.open("rb") as file:
        if file.read(len(codecs.BOM_UTF8)) != codecs.BOM_UTF8:
            file.seek(0)
        while chunk := file.read(1 << 20):
            value = zlib.crc32(chunk.replace(b"\r", b""), value)
    return f"{value:08x}"


def _guarded(column: Sequence[Any]) -> Iterable[Any]:
    # A column of millions of numbers must not pay for a call on each.
    has_text = any(issubclass(kind, str) for kind in set(map(type, column)))
    return map(as_text, column) if has_text else column
