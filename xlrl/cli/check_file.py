"""What xlrl check does."""

from pathlib import Path

from xlrl.basics.json_answers import EXIT_STATUS, answer
from xlrl.basics.problems import InputError, Problem
from xlrl.cli.terminal import Terminal
from xlrl.files.source import Source
from xlrl.report.places import places_json
from xlrl.tasks.check import check_request
from xlrl.tasks.request import Request, input_grids, is_input_or_summary


def check(terminal: Terminal, file: Path) -> int:
    grids = input_grids(Source.open(file), is_input_or_summary)
    request = Request.read(grids)
    about = {"model": request.inputs.schema.model, "method": request.method}
    about |= places_json(request.inputs)
    try:
        checked = check_request(request, grids)
    except InputError as fault:
        found = answer("invalid", fault.problems, **about)
    else:
        status = "infeasible" if checked.infeasible else "valid"
        found = answer(status, checked.problems, **about, results=checked.results)
        terminal.say(checked.verdict)
    terminal.problems(Problem(**problem) for problem in found["problems"])
    terminal.data(found)
    return EXIT_STATUS[found["status"]]
