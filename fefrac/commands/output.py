"""What every command does with its warnings and its result folder."""

import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

from fefrac.results.folder import ResultFolder
from fefrac.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

R = TypeVar("R", bound=Result)
Out = str | os.PathLike[str] | None


def claim(out: Out, force: bool, *patterns: str) -> ResultFolder | None:
    """The folder that `out` names, for files that match `patterns`."""
    return None if out is None else ResultFolder(out, force, patterns)


def warned(result: R, warnings: Iterable[str]) -> R:
    """The result with these warnings. Each new one is logged, which by default prints it."""
    new = [each for each in dict.fromkeys(warnings) if each not in result.warnings]
    for each in new:
        logging.getLogger("fefrac").warning(each)
    return replace(result, warnings=(*result.warnings, *new))


def save(
    folder: ResultFolder, result: Result, figures: Callable[[dict[str, Any]], dict[str, "Figure"]]
) -> None:
    """Write the tables, the figures that `figures` draws from the JSON, and the JSON."""
    folder.write_tables(result)
    for stem, figure in figures(result.to_dict()).items():
        folder.write(f"{stem}.png", figure.savefig)
    folder.write_json(result)
