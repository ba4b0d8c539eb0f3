"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A TOML case file.")]
Method = Annotated[
    str, typer.Option(help="Where K comes from: fe, bs7910, or the path of a fit.json.")
]
Accuracy = Annotated[str, typer.Option(help="draft, standard or fine.")]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The result folder. Default: a new one, named for the case."),
]
Force = Annotated[bool, typer.Option("--force", help="Overwrite a finished result.")]
Json = Annotated[bool, typer.Option("--json", help="Print result.json, and nothing else.")]
Debug = Annotated[bool, typer.Option("--debug", help="Show a traceback on failure.")]
Resume = Annotated[bool, typer.Option("--resume", help="Go on with the run in the result folder.")]
Deck = Annotated[
    Path | None,
    typer.Option(metavar="FILE.inp", help="Write the cracked mesh for Abaqus or CalculiX."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="A Dask scheduler, for a sweep's cracks or random orders."
    ),
]
Workers = Annotated[
    int | None, typer.Option(help="How many cracks to solve at once. Default: one a core.")
]
