"""The `fefrac` program."""

import atexit
import gc
import io
import sys
from importlib.metadata import version as installed_version
from typing import Annotated

import typer

import fefrac
from fefrac.cli import cracks, failure, fits, loads, views, welds
from fefrac.cli.running import reporting

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"fefrac {installed_version('fefrac')}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Fatigue crack growth by 3D finite elements.

    Start with: fefrac example riser > riser.toml && fefrac grow riser.toml
    """


@app.command()
def example(name: Annotated[str | None, typer.Argument(help="The case to print.")] = None) -> None:
    """List the packaged example cases, or print one to edit."""
    with reporting(debug=False):
        sys.stdout.write(fefrac.example(name))


for module in (cracks, fits, welds, failure, loads, views):
    for command in module.COMMANDS:
        app.command()(command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A legacy console lacks √ and φ.
    atexit.register(gc.freeze)  # Or Python takes its libraries apart, for a third of a second.
    app(prog_name="fefrac")
