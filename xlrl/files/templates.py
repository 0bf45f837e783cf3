"""New workbooks, and the input sheets added to a planner's own."""

from collections.abc import Sequence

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

# The buttons of an .xlsm lie over the Start sheet's empty rows from this one.
BUTTON_ROW, _BUTTON_ROWS = 4, 5
_INVENTED = "The example's cities are real; its company and figures are invented."


def start_page(schema: Schema, filled: bool, buttons: bool = False, about: str = _INVENTED) -> Page:
    builder = PageBuilder("Start", schema.title, schema.question, widths=(18, 84))
    for _ in range(_BUTTON_ROWS if buttons else 0):
        builder.gap()
    solve = "Click Solve above" if buttons else "Click Solve on the xlrl ribbon"
    builder.say("In five steps", Look.HEADING)
    steps = (
        f"{solve} to see what the example gives, or run: xlrl solve FILE"
        if filled
        else "On Settings, name your base currency and fill in what your model needs.",
        "On Nodes, list your places with their coordinates. "
        "Give today's sites the Status Existing.",
        "Fill in Volumes, Costs and Transport. Select any header to see what belongs below it.",
        "Click Check. Each problem is listed with its cell, and with what to do about it.",
        "Click Solve, and read Result Summary. For another question, pick another method."
        if filled
        else f"{solve}, or run xlrl solve FILE, and read Result Summary.",
    )
    for number, step in enumerate(steps, 1):
        builder.say(f"{number}.  {step}")
    builder.gap()
    sheets = [
        (Link(s.name, s.name), s.help + ("" if s.required or s is SETTINGS else " Optional."))
        for s in (SETTINGS, *template_sheets(schema, ()))
    ]
    builder.table(pd.DataFrame(sheets, columns=["Sheet", "What goes there"]))
    builder.table(
        pd.DataFrame(
            [(name, f"{METHODS[name]}.") for name in schema.methods],
            columns=["Method", "What it answers"],
        )
    )
    credit = f"The model is that of {schema.source}." if schema.source else ""
    builder.say(f"{credit} {about if filled else ''}".strip(), Look.NOTE)
    return builder.page(one_page=True)


def template(schema: Schema, data: Sequence[Grid], start: Page) -> Package:
    host = Host(render([start], as_results=False))
    host.graft(Package(input_sheets(schema, data)), show=False)
    return share_strings(host.package)


def with_input_sheets(source: Source, schema: Schema, data: Sequence[Grid]) -> bytes:
    if not source.takes_results:
        message = (
            f"Sheets cannot be added to the format of {source.name} ({source.format}): "
            "save it as an ordinary .xlsx first."
        )
        raise InputError([error(message)])
    host = host_of(source)
    needed = {fold(sheet.name) for sheet in (SETTINGS, *schema.sheets)}
    if clashes := [title for title in host.titles if fold(title) in needed]:
        message = (
            f"{source.name} already has {listing(clashes)}, and xlrl overwrites nothing: "
            "rename or remove those sheets first."
        )
        raise InputError([error(message, clashes[0])])
    (start,) = avoiding([start_page(schema, filled=bool(data))], host.titles)
    host.graft(render([start], as_results=False))
    host.graft(Package(input_sheets(schema, data)), show=False)
    return host.package.to_bytes()
