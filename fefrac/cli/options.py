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
