"""The copying macro: all the sheets or none, and nothing of the planner's is broken."""

from copy import deepcopy

import pytest

from tests.excel.model import Many, Refused, Thing
from tests.helpers import write
from xlrl.basics.cells import Area
from xlrl.excel.connection import find_app
from xlrl.excel.failures import Mishap
from xlrl.excel.live import LiveBook
from xlrl.excel.writing import write_pages
from xlrl.report.layout import Chart, ChartKind, Color, Column, Page, Series, Table

SERIES = "=SERIES(,,'Result A'!$A$2:$A$2,1)"


def pages(number, letters):
    cell = Area(2, 1, 2, 1)
    chart = Chart(ChartKind.BARS, "", Area(4, 1, 9, 2), [Series("", cell, cell, Color.BLUE)])
    items = [Table(1, 1, [Column("N", "0")], [[number]]), chart]
    return [Page(f"Result {letter}", [9, 9], items) for letter in letters]


@pytest.fixture
def book(excel, tmp_path):
    book = excel.open(write({"Mine": [[1, 2], [3, 4]]}, tmp_path / "a.xlsx"))
    book.write = lambda *about: write_pages(LiveBook(find_app(0), "a.xlsx"), pages(*about))
    book.write(1, "ABC")
    return book


def state(book):
    return [
        (s.title, deepcopy(s.cells), s.Visible, [[p.Formula for p in chart] for chart in s.charts])
        for s in book.sheets
    ]


def test_new_sheets_take_the_places_of_old_ones_and_stale_ones_go(book):
    book.sheets.append(book.sheets.pop(0))
    book["Result C"].Visible = 0
    book.write(2, "ADC")
    assert book.titles == ["Result A", "Result D", "Result C", "Mine"]
    assert [sheet.Range("A2").Value for sheet in book.sheets] == [2, 2, 2, 3]
    assert (book.shown, book["Result C"].Visible) == ("Result A", 0)


def test_a_planners_sheet_keeps_its_name_and_a_renamed_result_is_theirs(book):
    book.Application.EnableEvents = False
    book["Result B"].Name, book["Mine"].Name = "Kept", "result b"
    book.Application.EnableEvents = True
    book.write(2, "AB")
    assert book.titles == ["result b", "Result A", "Result B (xlrl)", "Kept"]
    assert book["Kept"].Range("A2").Value == 1


def hide_formulas(book, mine):
    def refuse():
        raise Refused("Unable to get the Formula property")

    mine.Range("A1").Formula = "='Mine'!A2"
    mine.charts.append([type("Hidden", (Thing,), {"Formula": property(lambda self: refuse())})()])
    mine.repoint = lambda old, new: None


TARGET = "='Result A'!$A$2"
POINTERS = {
    "formula": lambda book, mine: setattr(mine.Range("B2"), "Formula", TARGET),
    "name": lambda book, mine: book.names.update(Saving=TARGET),
    "name on the result sheet": lambda book, mine: book["Result A"].names.update(Rate="=2"),
    "chart": lambda book, mine: mine.charts.append([Thing(Formula=SERIES)]),
    "pivot table": lambda book, mine: setattr(
        mine, "PivotTables", Many([Thing(SourceData="Result A!R1C1:R2C1")])
    ),
    "range of sheets": lambda book, mine: book.names.update(All="='Result A:Result C'!$A$2"),
    "something unreadable": hide_formulas,
}


@pytest.mark.parametrize("pointer", POINTERS)
def test_a_sheet_that_is_pointed_at_stays_and_is_refilled(pointer, book):
    old = book["Result A"]
    POINTERS[pointer](book, book["Mine"])
    book["Mine"].ProtectContents = True
    book.write(2, "AB")
    assert book["Result A"] is old
    assert (old.Range("A2").Value, [[s.Formula for s in chart] for chart in old.charts]) == (
        2,
        [[SERIES]],
    )
    assert not [title for title in book.titles if "xlrl" in title]


def test_a_stale_sheet_that_is_pointed_at_is_emptied(book):
    book["Mine"].Range("B2").Formula = TARGET
    book.write(2, "B")
    assert book.titles == ["Mine", "Result A", "Result B"]
    assert (book["Result A"].cells, book["Mine"].Range("B2").Formula) == ({}, TARGET)


def test_a_failure_at_any_step_leaves_the_old_sheets(excel, book):
    book["Mine"].Range("B2").Formula = TARGET
    book["Result B"].Visible = 0
    before, happen = state(book), excel.happen

    def fail_at(step):
        def counted(event):
            happen(event)
            if len(excel.events) == step:
                raise Refused("Made to fail")

        excel.events, excel.happen = [], counted

    for step in range(1, 99):
        fail_at(step)
        try:
            book.write(2, "ABD")
        except Mishap as mishap:
            words = str(mishap)
        else:
            break
        assert (state(book), excel.books, "Made to fail" in words) == (before, [book], True)
    assert step > 10
    assert book["Mine"].Range("B2").Value == 2
