"""A live book's own tables, and optional sheets added to it."""

import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from pytest import approx

from tests.excel.model import Cell
from tests.excel.test_live import text_of, total
from tests.helpers import TINY_COST, tiny, write

SOURCES = """
[Sources]
Use as,Range,Columns
Volumes,tblStores,Node=Store; Returns=Units back
Costs,Prices,
[My data]
Store,Units back,,Node,Fixed cost,Unit cost
Lyon,100,,North,1000,5
Graz,50,,South,600,2
Total,150
"""


def test_sources_are_read_from_tables_and_names_with_problems_at_their_cells(excel, tmp_path):
    def finish(book):
        book["My data"].add_table(Table(displayName="tblStores", ref="A1:B4", totalsRowCount=1))
        book.defined_names["Prices"] = DefinedName("Prices", attr_text="'My data'!$D$1:$F$3")

    rows = {title: r for title, r in tiny(SOURCES).items() if title not in ("Volumes", "Costs")}
    book = excel.open(write(rows, tmp_path / "a.xlsx", finish))
    excel.click()
    assert total(book) == approx(TINY_COST)
    book["My data"].Range("B3").Formula = "many"
    excel.click("check")
    assert book["Result Problems"].links == ["'My data'!B3"]


def test_a_cost_that_is_formatted_in_another_currency_is_pointed_out(excel, tmp_path):
    book = excel.open(write(tiny(), tmp_path / "a.xlsx"))
    book["Costs"].cells[2, 2] = Cell(1000.0, "#,##0 [$€-407]")
    excel.click("check")
    problems = book["Result Problems"]
    assert (problems.links, "€" in text_of(problems)) == (["'Costs'!B2"], True)


@pytest.fixture
def book(excel, tmp_path):
    return excel.open(write(tiny(Format=1), tmp_path / "a.xlsx"))


def test_add_sheet_brings_it_once_and_sets_the_format(excel, book):
    excel.click("add:Sizes")
    assert (book.shown, book["Sizes"].Range("A1").Value) == ("Sizes", "Node")
    assert book["Settings"].rows()[-1] == ["Format", 2]
    excel.click("add:Sizes")
    assert ("Added Sizes" in excel.told[0], "already there" in excel.told[1]) == (True, True)


def test_add_sheet_says_if_the_format_could_not_be_set(excel, book):
    book["Settings"].ProtectContents = True
    excel.click("add:Sizes")
    assert "until you set Format to 2" in excel.told[0]
