"""The result folder. It never overwrites a finished result, or a user's file, unless forced."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fefrac.errors import InputError
from fefrac.results.result import Result, Table
from fefrac.results.spreadsheet import checksum, write_csv

RESULT_FILE = "result.json"
JOURNAL, LOCK = ".journal", ".lock"
REPORT_FILE = "report.html"
_OUR_SUFFIXES = (".csv", ".png", ".pvd", ".vtu")
_PARTIAL = ".partial-"
REPORT_MARK = '<meta name="generator" content="fefrac">'


class ResultFolder:
    """Claims `path` for a command that writes files matching `patterns`.

    Nothing changes on disk until the first write, so a run that is refused loses nothing.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        force: bool,
        patterns: Iterable[str],
        resume: bool = False,
    ) -> None:
        self.path = Path(path)
        self._written: list[str] = []
        self._checksums: dict[str, str] = {}
        existing = next(
            each for each in (self.path, *self.path.absolute().parents) if each.exists()
        )
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise InputError(f"--out {self.path}: {existing} is no writable folder. Name another.")
        if (self.path / LOCK).exists():
            with self.held():
                pass
        earlier = _read_earlier(self.path / RESULT_FILE)
        self.is_finished = bool(earlier) and earlier.get("status") not in ("running", "failed")
        present = {file.name for file in self.path.glob("*") if file.is_file()}
        self._stale = present & {*earlier.get("files", ()), *([RESULT_FILE] if earlier else [])}
        if earlier and is_our_report(self.path / REPORT_FILE):
            self._stale.add(REPORT_FILE)  # It would state the old answer beside the new result.
        in_the_way = {
            file.name for each in (RESULT_FILE, *patterns) for file in self.path.glob(each)
        }
        if (self.path / JOURNAL).is_dir() and not self.is_finished:
            # A run that was killed may have written a file that it had not yet listed.
            self._stale |= {name for name in in_the_way if name.endswith(_OUR_SUFFIXES)}
        if force:
            return
        if self.is_finished and not resume:
            raise InputError(
                f"{self.path} holds a finished result. Name another folder with --out, or "
                "overwrite it with --force."
            )
        if foreign := sorted(in_the_way - self._stale):
            raise InputError(
                f"{self.path / foreign[0]} would be overwritten. Name another folder with --out, "
                "or overwrite it with --force."
            )

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keeps other runs out. The system lets go of the lock however this process ends."""
        from filelock import FileLock, Timeout

        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / LOCK, blocking=False)
        try:
            lock.acquire()
        except Timeout:
            raise InputError(
                f"{self.path} is in use by another run. Wait for that, or name another folder "
                "with --out."
            ) from None
        try:
            yield
        finally:
            lock.release()

    def clear(self) -> None:
        """Remove an earlier result's files, and any that it left half written."""
        for name in sorted(self._stale, key=RESULT_FILE.__ne__):
            (self.path / name).unlink(missing_ok=True)
        for file in self.path.glob(f"{_PARTIAL}*") if self._stale else ():
            file.unlink()
        self.keep()

    def keep(self) -> None:
        """Leave an earlier result's files, because this run goes on from it."""
        self._stale = set()

    def adopt(self, name: str) -> bool:
        """List a file of the earlier run as this one's, if it is there."""
        is_there = (self.path / name).is_file()
        self._written += [name] * (is_there and name not in self._written)
        return is_there

    def write(self, name: str, save: Callable[[Path], object]) -> None:
        """Have `save` write the file `name`. The first write clears an earlier result's files."""
        self.path.mkdir(parents=True, exist_ok=True)
        self.clear()
        write_whole(self.path / name, save)
        if name.endswith(".csv"):
            self._checksums[name] = checksum(self.path / name)
        if name not in self._written:
            self._written.append(name)

    def write_tables(self, result: Result) -> None:
        for stem, table in result.tables().items():
            self.write(f"{stem}.csv", lambda path, table=table: _write_csv(path, table))  # type: ignore[misc]

    def write_json(self, result: Result) -> None:
        """It lists the files written so far, so it comes after them."""
        files = [name for name in self._written if name != RESULT_FILE]
        listing = {"files": files, "checksums": self._checksums}
        text = json.dumps(result.to_dict() | listing, allow_nan=False)
        self.write(RESULT_FILE, lambda path: path.write_text(text + "\n", encoding="utf-8"))


def write_whole(path: Path, save: Callable[[Path], object]) -> None:
    """Have `save` write a file, which then takes the place of `path` in one step."""
    partial = path.with_name(_PARTIAL + path.name)
    try:
        save(partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def is_our_report(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return REPORT_MARK.encode() in file.read(500)
    except OSError:
        return False


def _read_earlier(path: Path) -> dict[str, Any]:
    """An earlier result of ours, or nothing."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) and {"format", "command"} <= set(content) else {}


def _write_csv(path: Path, table: Table) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        write_csv(file, table)
