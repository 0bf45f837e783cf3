"""Inputs that have been read, and the model that they make."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlrl.basics.cells import Book, Grid
from xlrl.basics.problems import InputError, Problem, error, raise_errors
from xlrl.lp.pulp_solvers import find_solver, installed_solvers
from xlrl.methods import METHODS
from xlrl.methods.greenfield import GREENFIELD, Customers, customers_only
from xlrl.models import MODELS, SCHEMAS
from xlrl.models.model import Model
from xlrl.report.summary import SUMMARY
from xlrl.tables.findings import Findings
from xlrl.tables.inputs import Inputs
from xlrl.tables.parsing.names import fold, keyword, listing, quote, suggest
from xlrl.tables.reading.titles import is_input_sheet
from xlrl.tables.reading.workbook import read_inputs
from xlrl.tables.sources.ranges import names_pointed_at


def is_input(title: str) -> bool:
    return is_input_sheet(title, SCHEMAS)


def is_input_or_summary(title: str) -> bool:
    return is_input(title) or title.startswith(SUMMARY)


def input_grids(book: Book, wanted: Callable[[str], bool] = is_input) -> list[Grid]:
    """The `wanted` sheets, and those that the rows of Sources point at."""
    grids = book.grids(wanted)
    if not (pointed := set(map(fold, names_pointed_at(grids)))):
        return grids
    named = {name: at for name, at in book.named_ranges().items() if fold(name) in pointed}
    titles = pointed | {fold(at.sheet) for at in named.values()}
    grids += book.grids(lambda title: fold(title) in titles and not wanted(title))
    for grid in grids:
        grid.names = {name: at.area for name, at in named.items() if at.sheet == grid.name}
    return grids


@dataclass(frozen=True)
class Request:
    """Inputs that have been read, and the method to run on them."""

    inputs: Inputs
    method: str

    @classmethod
    def read(cls, grids: Sequence[Grid], method: str | None = None) -> "Request":
        inputs = read_inputs(grids, SCHEMAS)
        asked = method or inputs.settings["Method"]
        method = next((name for name in METHODS if keyword(name) == keyword(asked)), asked)
        if method == GREENFIELD and Findings(inputs.problems).failed:
            inputs = read_inputs(grids, {name: customers_only(s) for name, s in SCHEMAS.items()})
        return cls(inputs, method)

    def model(self) -> tuple[Model, list[Problem]]:
        """The model and the warnings, or else InputError with all that is wrong."""
        inputs = self.inputs
        kind = Customers if self.method == GREENFIELD else MODELS[inputs.schema.model]
        findings = Findings(inputs.problems)
        findings.extend(kind.check(inputs))
        unsound = findings.failed
        findings.extend(self._setting_problems())
        try:
            # Unsound tables may not even be priced; sound ones add their own findings to the list.
            raise_errors(findings.problems if unsound else ())
            model = kind(inputs)
        except InputError as fault:
            raise InputError([*findings.problems, *fault.problems]) from None
        findings.extend(model.findings.problems)
        raise_errors(findings.problems)
        return model, findings.problems

    def _setting_problems(self) -> list[Problem]:
        schema, settings, found = self.inputs.schema, self.inputs.settings, []
        if self.method in METHODS and self.method not in schema.methods:
            models = listing(
                name for name, other in SCHEMAS.items() if self.method in other.methods
            )
            found.append(
                error(
                    f"The method {self.method} is only for {models}. Use optimize.",
                    *settings.place("Model"),
                )
            )
        elif self.method not in METHODS:
            found.append(
                error(
                    f"{quote(self.method)} is not a method. {suggest(self.method, schema.methods)}"
                )
            )
        if find_solver(settings["Solver"]) is None:
            message = (
                f"The solver {quote(settings['Solver'])} is not installed. Use one of: "
                f"{', '.join(installed_solvers())}."
            )
            found.append(error(message, *settings.place("Solver")))
        return found
