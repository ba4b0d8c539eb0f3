"""What a resumed run must share with the earlier one, and K that is kept between the two."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from fefrac.case.case import Case, case_folder
from fefrac.case.load import Load
from fefrac.geometry.crack import Crack
from fefrac.intensity.source import Model, Solution, Source
from fefrac.results.journal import Journal


def identity(command: str, case: Case, method: str, accuracy: str) -> dict[str, Any]:
    """All that a run's numbers depend on, the content of its files among it."""
    tables = case.model_dump(mode="json", exclude_none=True, exclude={"title"})
    files = {
        f"the checksum of {name}": _checksum(case_folder(case) / name) for name in _texts(tables)
    }
    files["the checksum of the fit"] = (
        None if method in ("fe", "bs7910") else _checksum(Path(method))
    )
    options = {"the command": command, "--method": method, "--accuracy": accuracy}
    return (
        options
        | {"the version": version("fefrac")}
        | tables
        | {k: v for k, v in files.items() if v}
    )


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)


def _checksum(path: Path) -> str | None:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return None


@dataclass(frozen=True)
class Journalled:
    """A source that takes from the journal what an earlier run solved.

    Growth is deterministic, so a resumed run asks for the very same cracks.
    """

    source: Source
    journal: Journal

    @property
    def elliptical(self) -> bool:
        return self.source.elliptical

    def solve(self, crack: Crack, loads: Sequence[Load]) -> Solution:
        key = f"{crack.fingerprint}-{len(loads)}"
        if entry := self.journal.get(key):

            @cache
            def solid() -> Any:
                model = self.source.solve(crack, loads).model
                assert model
                return model.solid()

            k, extrapolated, j, spread = map(np.array, entry["arrays"])
            model = Model(j, spread, entry["checks"], solid, is_recalled=True)
            return Solution(k, extrapolated, model, entry["seconds"], tuple(entry["warnings"]))
        solution = self.source.solve(crack, loads)
        if found := solution.model:
            arrays = [
                each.tolist() for each in (solution.k, solution.extrapolated, found.j, found.spread)
            ]
            kept = {
                "checks": found.checks,
                "seconds": solution.seconds,
                "warnings": solution.warnings,
            }
            self.journal.put(key, {"arrays": arrays} | kept)
        return solution
