"""The arguments and options that several commands share."""

import functools
from pathlib import Path
from typing import Annotated

import typer

from xlrl.schema.methods import METHODS

# Help would otherwise show "<bool>" after a switch, as if it took a value.
switch = functools.partial(typer.Option, metavar="")

Workbook = Annotated[Path, typer.Argument(help="The workbook.", show_default=False, readable=False)]
Json = Annotated[bool, switch("--json", help="Print the result as JSON.")]
Method = Annotated[
    str | None,
    typer.Option(
        "--method",
        "-m",
        metavar="M",
        help=f"One of {', '.join(METHODS)}. Wins over the Settings sheet.",
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="S", help="Seconds for a workbook's whole run. Wins over the Settings sheet."
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Spread the work over the Dask cluster at this address."),
]
