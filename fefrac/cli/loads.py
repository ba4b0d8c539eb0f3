"""`count`, `damage`, `waves` and `hull`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import fefrac
from fefrac.cli.options import CaseFile, Debug, Force, Json, Out
from fefrac.cli.running import present, print_table, reporting, result_folder, stdout

if TYPE_CHECKING:
    from collections.abc import Callable

    from fefrac.results.cycles import CountResult
    from fefrac.results.damage import DamageResult

SHOWN = 15


def count(
    file: Annotated[Path, typer.Argument(help="A history: CSV, spaced text or a workbook.")],
    column: Annotated[str | None, typer.Option(help="Its name, or its number from 1.")] = None,
    repeating: Annotated[
        bool, typer.Option("--repeating", help="The history repeats, so all cycles close.")
    ] = False,
    decimal: Annotated[str | None, typer.Option(help="point or comma.")] = None,
    dates: Annotated[str | None, typer.Option(help="day-first or month-first.")] = None,
    gaps: Annotated[str, typer.Option(help="refuse, or join to count across them.")] = "refuse",
    encoding: Annotated[str | None, typer.Option(help="Such as cp1250.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook: name or number.")] = None,
    out: Out = None,
    force: Force = False,
    json: Json = False,
    debug: Debug = False,
) -> None:
    """Rainflow cycles of a history."""
    with reporting(debug):
        folder = result_folder(out, file, "count", force)
        options = {"decimal": decimal, "dates": dates, "encoding": encoding, "sheet": sheet}
        run = partial(fefrac.count, file, column=column, repeating=repeating, gaps=gaps, **options)
        present(partial(run, out=folder, force=force), folder, json, _summarise_count)


def _case_command(name: str, purpose: str, summary: "Callable[..., None]") -> "Callable[..., None]":
    def command(
        case: CaseFile,
        out: Out = None,
        force: Force = False,
        json: Json = False,
        debug: Debug = False,
    ) -> None:
        with reporting(debug):
            loaded, folder = fefrac.load_case(case), result_folder(out, case, name, force)
            run = partial(getattr(fefrac, name), loaded, out=folder, force=force)
            present(run, folder, json, summary)

    command.__name__, command.__doc__ = name, purpose
    return command


def figure(value: float) -> str:
    """Four digits, or all of a large number's."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:z.4g}"


def life(cycles: float | None, repeats: float | None = None, years: float | None = None) -> str:
    parts = {"cycles": cycles, "repeats": repeats, "years": years}
    found = [f"{figure(value)} {unit}" for unit, value in parts.items() if value is not None]
    days = f" ({figure(365.25 * years)} days)" if years and years < 1 else ""
    return "; ".join(found) + days or "unlimited"


def _summarise_count(result: "CountResult") -> None:
    cycles, unit = result.cycles, f" ({result.unit})" if result.unit else ""
    rows = sorted((-cycles.range).argsort(kind="stable")[:SHOWN])
    if rows:
        print_table(
            (f"Range{unit}", f"Mean{unit}", "Count", "Start", "End"),
            ([f"{column[row]:.9g}" for column in vars(cycles).values()] for row in rows),
        )
    if len(cycles) > SHOWN:
        stdout.print(f"These are the {SHOWN} largest of {len(cycles):,} rows.")
    lasting = f" over {result.duration:,.9g} s" if result.duration else ""
    stdout.print(f"{result.column}: {result.samples:,} samples{lasting}.")
    residue = f"The residue gave {result.half_cycles:,} half cycles"
    stdout.print(f"Cycles: {result.total_cycles:,.15g}", style="bold")
    stdout.print(
        f"{'The residue was closed, as the history repeats' if result.repeating else residue}."
    )


def _summarise_damage(result: "DamageResult") -> None:
    from fefrac.results.damage import SectionResult

    if result.case and result.case.title:
        stdout.print(result.case.title)
    one_pass = f"{figure(result.cycles_per_repeat)} cycles"
    if isinstance(result, SectionResult):
        outer, inner = result.damages.sum(axis=0).reshape(2, -1)
        print_table(
            ("Angle (°)", "Outer wall", "Inner wall"),
            (
                (f"{angle:g}", figure(first), figure(second))
                for (_, angle), first, second in zip(result.points, outer, inner, strict=False)
            ),
        )
        stdout.print(f"Critical point: {result.critical_wall} wall, {result.critical_angle:g}°")
        stdout.print(f"Critical load case: {result.critical_case}")
        one_pass += " in a year"
    elif result.duration:
        one_pass += f" in {figure(result.duration)} s"
    stdout.print(f"Damage: {result.damage:.4g} for one pass of {one_pass}", style="bold")
    stdout.print(f"Life: {life(result.cycles, result.repeats, result.years)}", style="bold")
    if result.design_factor > 1:
        design = life(None, result.design_repeats, result.design_years)
        stdout.print(f"With the design factor of {result.design_factor:g}: {design}", style="bold")
    if result.thickness_factor > 1:
        stdout.print(
            f"The thickness correction multiplies ranges by {result.thickness_factor:.4f}."
        )
    if result.residue:
        stdout.print(f"Rainflow's residue: {result.residue}.")


COMMANDS = (count, _case_command("damage", "S-N damage and life.", _summarise_damage))
