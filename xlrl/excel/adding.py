"""What the ribbon's Add sheet does."""

from xlrl.basics.problems import InputError
from xlrl.excel.connection import MacroFailed, patiently
from xlrl.excel.live import LiveBook
from xlrl.excel.reading import LiveCells
from xlrl.excel.writing import bring, open_to_sheets
from xlrl.files.package import Package
from xlrl.files.strings import share_strings
from xlrl.tasks.add_sheet import Addition, addition
from xlrl.tasks.request import is_input


def add_sheet(live: LiveBook, name: str) -> str:
    """Returns what to tell the planner."""

    def attempt() -> Addition:
        titles = open_to_sheets(live).titles
        added = addition(name, LiveCells(live).grids(is_input), titles)
        bring(live, share_strings(Package(added.scratch)))
        return added

    try:
        added = patiently(attempt)
    except InputError as fault:
        return f"No sheet was added. {fault}"
    for cell, value in added.cells.items():
        try:
            patiently(lambda: live.ask("xlrlType", added.settings, cell, str(value)))
        except MacroFailed as fault:
            return (
                f"{added.title} was added, but is not read until you set Format to 2 on "
                f"{added.settings}. Excel did not let xlrl do that: {fault}."
            )
    return f"Added {added.title}. {added.advice}"
