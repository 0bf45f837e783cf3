"""A workbook that is open in Excel."""

from dataclasses import dataclass

from xlrl.excel.connection import App, patiently, run_macro
from xlrl.excel.failures import CLOSED, Mishap, known_cause

_OBSTACLES = {
    "protected": "its structure is protected. Switch off Review › Protect Workbook",
    "shared": "it is shared in the old way. Switch off Review › Unshare Workbook",
    "old": "it is in the old .xls format. Save it as .xlsx, close it and open it again",
}


@dataclass(frozen=True)
class Outline:
    """`titles` has chart sheets too. `obstacle` is why no sheet can be added, with the remedy."""

    titles: list[str]
    worksheets: list[str]
    results: list[str]
    obstacle: str | None


class LiveBook:
    """Holds on to one book, whichever is active later and whatever it is then called. Its path is
    never asked for: on OneDrive that is an address, which xlwings may fail to resolve."""

    def __init__(self, app: App, name: str) -> None:
        self.app, self.name = app, name
        try:
            self.book = patiently(lambda: app.books[name])
        except KeyError as fault:
            raise Mishap(known_cause(fault) or CLOSED) from fault

    def ask(self, macro: str, *arguments: str | float) -> list[tuple[str, str]]:
        """Run a macro on this book. Each line of its answer is a letter and some text."""
        answer = run_macro(self.app, macro, self.name, *arguments)
        return [(line[0], line[2:]) for line in answer.replace("\r", "\n").split("\n") if line]

    def outline(self) -> Outline:
        """Each piece of work starts here, which notices a book that was closed or renamed."""
        try:
            self.name = self.book.name
        except Exception as fault:
            if known_cause(fault):
                raise
            raise Mishap(CLOSED) from fault
        lines = self.ask("xlrlOutline")

        def of(kinds: str) -> list[str]:
            return [text for kind, text in lines if kind in kinds]

        return Outline(of("RWC"), of("RW"), of("R"), next(map(_OBSTACLES.get, of("X")), None))
