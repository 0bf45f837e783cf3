"""The commands that solve."""

import time
from pathlib import Path
from typing import Annotated

import typer

from xlrl.basics.problems import InputError, error
from xlrl.cli.options import Json, Method, Scheduler, TimeLimit, Workbook, switch
from xlrl.cli.reporting import Finished, reporting

commands = typer.Typer()


@commands.command(epilog="Example: xlrl solve plan.xlsx --method robust -o robust.xlsx")
def solve(
    file: Workbook,
    method: Method = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="In place of NAME.solved.xlsx."),
    ] = None,
    in_place: Annotated[
        bool, switch("--in-place", help="Add the results to the workbook itself.")
    ] = False,
    time_limit: TimeLimit = None,
    scheduler: Scheduler = None,
    write_model: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the formulation, as .lp or .mps."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Solve a workbook, and write a copy with the results. Ctrl-C keeps the best plan so far."""
    with reporting(as_json) as terminal:
        if output and in_place:
            raise InputError([error("Give either -o or --in-place, not both.")])
        from xlrl.cli import solve_file
        from xlrl.tasks.solve_workbook import Options

        target, options = file if in_place else output, Options(method, time_limit)
        raise Finished(
            solve_file.solve(
                terminal, file, target, options, scheduler, write_model, time.monotonic()
            )
        )


@commands.command(epilog='Example: xlrl batch regions "archive/*.xlsx" -o solved')
def batch(
    paths: Annotated[
        list[str], typer.Argument(help="Workbooks, folders and patterns.", show_default=False)
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="FOLDER", help="Where the solved copies and the overview go."
        ),
    ],
    method: Method = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs",
            "-j",
            metavar="N",
            min=1,
            help="Workbooks at a time. One for each core if not given.",
        ),
    ] = None,
    time_limit: TimeLimit = None,
    scheduler: Scheduler = None,
    force: Annotated[bool, switch("--force", help="Solve again what has not changed.")] = False,
    as_json: Json = False,
) -> None:
    """Solve many workbooks, and write an overview of them."""
    with reporting(as_json, as_list=True) as terminal:
        from xlrl.cli import solve_batch
        from xlrl.tasks.solve_workbook import Options

        raise Finished(
            solve_batch.batch(
                terminal, paths, output, Options(method, time_limit), jobs, scheduler, force
            )
        )
