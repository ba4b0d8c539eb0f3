"""`view` and `report`."""

from pathlib import Path
from typing import Annotated

import typer

import fefrac
from fefrac.cli.options import Debug
from fefrac.cli.running import reporting, stdout

Units = Annotated[
    str, typer.Option(help="mm (K in MPa√mm), si (K in MPa√m) or us (in, ksi, ksi√in).")
]


def view(
    subject: Annotated[
        Path,
        typer.Argument(metavar="RESULT_DIR|CASE", help="A result folder, or a case to preview."),
    ],
    screenshot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a .png or .jpg; needs no display.")
    ] = None,
    movie: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write an .mp4 or .gif; needs no display.")
    ] = None,
    step: Annotated[
        int | None, typer.Option(help="The step to show, from 0. Default: the last.")
    ] = None,
    colour: Annotated[
        str | None, typer.Option("--colour", "--color", help="Colour the fronts by cycles or k.")
    ] = None,
    body: Annotated[str, typer.Option(help="cut or transparent.")] = "cut",
    units: Units = "mm",
    debug: Debug = False,
) -> None:
    """Show a result in 3D, or preview a case before it is solved."""
    with reporting(debug):
        fefrac.view(
            subject,
            screenshot=screenshot,
            movie=movie,
            step=step,
            colour=colour,
            body=body,
            units=units,
        )
        for file in filter(None, (screenshot, movie)):
            stdout.print(f"Wrote {file}")


def report(
    folder: Annotated[Path, typer.Argument(metavar="RESULT_DIR", help="A result folder.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: report.html in the folder.")
    ] = None,
    units: Units = "mm",
    force: Annotated[
        bool, typer.Option("--force", help="Overwrite a file that is not a fefrac report.")
    ] = False,
    debug: Debug = False,
) -> None:
    """Write a result's report: one page that opens offline and prints."""
    with reporting(debug):
        stdout.print(f"Wrote {fefrac.report(folder, out=out, units=units, force=force)}")


COMMANDS = (view, report)
