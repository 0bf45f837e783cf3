"""Sheets go into a live book by way of a scratch file, written as for any other workbook."""

import contextlib
import secrets
from collections.abc import Sequence

from xlrl.excel.connection import MacroFailed, patiently
from xlrl.excel.failures import Mishap
from xlrl.excel.live import LiveBook, Outline
from xlrl.files.package import Package
from xlrl.files.render import render
from xlrl.files.strings import share_strings
from xlrl.report.layout import Page
from xlrl.report.ownership import avoiding
from xlrl.system.folders import excel_folder


def open_to_sheets(live: LiveBook) -> Outline:
    outline = live.outline()
    if outline.obstacle:
        raise Mishap(f"No sheet can be added to {live.name}: {outline.obstacle}, and try again.")
    return outline


def write_pages(live: LiveBook, pages: Sequence[Page], clearing: str = "") -> None:
    """Show the first page. Earlier results whose title starts with `clearing` are replaced."""

    def attempt() -> None:
        outline = live.outline()
        leaving = [title for title in outline.results if title.startswith(clearing)]
        if pages or leaving:
            open_to_sheets(live)
            named = avoiding(pages, (title for title in outline.titles if title not in leaving))
            bring(live, share_strings(render(named)) if named else None, leaving)

    # Starting over, since the planner who kept Excel busy may have been renaming a sheet.
    patiently(attempt)


def bring(live: LiveBook, sheets: Package | None, leaving: Sequence[str] = ()) -> None:
    """All the sheets arrive and those `leaving` go, or nothing changes: see vba/Copying.bas."""
    path = excel_folder() / f"xlrl-{secrets.token_hex(4)}.xlsx"
    try:
        if sheets:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(sheets.to_bytes())
    except OSError as fault:
        raise Mishap(
            f"xlrl hands sheets to Excel through {path.parent}, and cannot write there "
            f"({fault.strerror}). Free some space, or allow access to it: a Mac calls that "
            "data from other apps."
        ) from fault
    else:
        try:
            live.ask("xlrlBring", str(path) if sheets else "", "/".join(leaving))
        except MacroFailed as fault:
            raise Mishap(
                f"Excel did not take the new sheets, so {live.name} is as it was. {fault}. "
                "If you cannot mend that, open a terminal and run: xlrl doctor --excel"
            ) from fault
    finally:
        with contextlib.suppress(OSError):
            path.unlink()
