"""What every kind of result has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, ClassVar

from fefrac.case.case import Case

FORMAT = 1

# Columns by heading.
Table = Mapping[str, Sequence[Any]]


@dataclass(frozen=True, kw_only=True)
class Result:
    command: ClassVar[str]

    case: Case | None
    warnings: tuple[str, ...] = ()

    @property
    def status(self) -> str:
        """One of "finished", "failed" and "running"."""
        return "finished"

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return {
            "format": FORMAT,
            "command": self.command,
            "version": version("fefrac"),
            "status": self.status,
            "warnings": list(self.warnings),
            "case": self.case and self.case.model_dump(mode="json", exclude_none=True),
        }

    def tables(self) -> dict[str, Table]:
        """The CSV files' columns, by file stem."""
        return {}
