"""New workbooks, and the input sheets added to a planner's own."""

from collections.abc import Mapping, Sequence

import pandas as pd

from xlrl.basics.cells import Grid
from xlrl.basics.problems import InputError, error
from xlrl.files.graft import Host
from xlrl.files.input_sheets import input_sheets, template_sheets
from xlrl.files.package import Package
from xlrl.files.render import render
from xlrl.files.results import host_of
from xlrl.files.source import Source
from xlrl.files.strings import share_strings
from xlrl.report.layout import Link, Look, Page
from xlrl.report.ownership import avoiding
from xlrl.report.page_builder import PageBuilder
from xlrl.schema import Schema
from xlrl.schema.methods import METHODS
from xlrl.tables.parsing.names import fold, listing
from xlrl.tables.reading.settings import SETTINGS
from xlrl.tables.reading.titles import free_title

# The buttons of an .xlsm lie over the Start sheet's empty rows from this one.
BUTTON_ROW, _BUTTON_ROWS = 4, 3
_INVENTED = "The example's cities are real; its company and figures are invented."


def sheet_titles(schema: Schema, data: Sequence[Grid], taken: Sequence[str] = ()) -> dict[str, str]:
    """The title of each sheet of a template, in a workbook where some are `taken`."""
    return {s.name: free_title(s.name, taken) for s in (SETTINGS, *template_sheets(schema, data))}


def start_page(
    schema: Schema,
    titles: Mapping[str, str],
    filled: bool,
    buttons: bool = False,
    about: str = _INVENTED,
) -> Page:
    builder = PageBuilder("Start", schema.title, schema.question, widths=(84, 18))
    for _ in range(_BUTTON_ROWS if buttons else 0):
        builder.gap()
    builder.say("In five steps", Look.HEADING)
    for number, step in enumerate(_steps(schema, titles, filled, buttons), 1):
        builder.say(f"{number}.  {step}")
    builder.gap()
    questions = [(METHODS[name], name) for name in schema.methods]
    builder.table(pd.DataFrame(questions, columns=["What you want to know", "Method"]))
    # In a planner's own network, the rows of Transport are what makes the legs.
    needed = {SETTINGS.name, *(["Transport"] if schema.own_network else [])}
    sheets = [
        (s.help + ("" if s.required or s.name in needed else " Optional."), Link(title, title))
        for s in (SETTINGS, *schema.sheets)
        if (title := titles.get(s.name))
    ]
    builder.table(pd.DataFrame(sheets, columns=["What you fill in", "Sheet"]))
    if others := [(s.help, s.name) for s in schema.sheets if s.name not in titles]:
        header = "What you can add, from the xlrl ribbon or with: xlrl add SHEET FILE"
        builder.table(pd.DataFrame(others, columns=[header, "Sheet"]))
    credit = f"The model is that of {schema.source}." if schema.source else ""
    builder.say(f"{credit} {about if filled else ''}".strip(), Look.NOTE)
    return builder.page(one_page=True)


def _steps(schema: Schema, titles: Mapping[str, str], filled: bool, buttons: bool) -> list[str]:
    solve = "Click Solve above" if buttons else "Click Solve on the xlrl ribbon"
    places = "list your places by City and Country, or with coordinates."
    return [
        f"{solve} to see what the example gives, or run: xlrl solve FILE"
        if filled
        else f"On {titles['Settings']}, name your base currency and fill in what your model needs.",
        f"On {titles['Sources']}, check each row that has a ?, and take the ? away if it is right."
        if "Sources" in titles and not filled
        else f"On {titles['Nodes']}, {places} Give today's sites the Status Existing.",
        f"Fill in Volumes, Costs{', Processes' * schema.own_network} and Transport. "
        "Select any header to see what belongs below it.",
        "Click Check. Each problem is listed with its cell, and with what to do about it.",
        "Click Solve, and read Result Summary. For another question, pick another method."
        if filled
        else f"{solve}, or run xlrl solve FILE, and read Result Summary.",
    ]


def template(
    schema: Schema, data: Sequence[Grid], buttons: bool = False, about: str = _INVENTED
) -> Package:
    titles = sheet_titles(schema, data)
    host = Host(render([start_page(schema, titles, bool(data), buttons, about)], as_results=False))
    host.graft(Package(input_sheets(schema, data, titles)), show=False)
    return share_strings(host.package)


def host_for_sheets(source: Source) -> Host:
    if not source.takes_results:
        message = (
            f"Sheets cannot be added to the format of {source.name} ({source.format}): "
            "save it as an ordinary .xlsx first."
        )
        raise InputError([error(message)])
    return host_of(source)


def with_input_sheets(host: Host, schema: Schema, data: Sequence[Grid]) -> bytes:
    titles = sheet_titles(schema, data, host.titles)
    if clashes := [title for title in host.titles if fold(title) in map(fold, titles.values())]:
        message = (
            f"This workbook already has {listing(clashes)}, and xlrl overwrites nothing: "
            "rename or remove those sheets first."
        )
        raise InputError([error(message, clashes[0])])
    filled = any(grid.name == "Nodes" for grid in data)
    (start,) = avoiding([start_page(schema, titles, filled)], host.titles)
    host.graft(render([start], as_results=False))
    host.graft(Package(input_sheets(schema, data, titles)), show=False)
    return host.package.to_bytes()
