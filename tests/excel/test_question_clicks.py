"""The methods that follow the first plan, from the ribbon."""

import pytest

from tests.helpers import sheets, slow_if, tiny, write
from tests.test_greenfield import PLANE


@pytest.mark.parametrize(
    ("method", "sheet"),
    [
        slow_if(True, "sweep", "Result Sweep"),
        slow_if(True, "alternatives", "Result Alternatives"),
        slow_if(True, "roadmap", "Result Roadmap"),
        ("greenfield", "Result New Sites"),
    ],
)
def test_a_click_brings_the_method_s_sheet(method, sheet, excel, tmp_path):
    rows = sheets(PLANE) if method == "greenfield" else tiny("[Periods]\nPeriod\nNow\nLater")
    book = excel.open(write(rows, tmp_path / "a.xlsx"))
    excel.click(method)
    assert (sheet in book.titles, book.shown, excel.told) == (True, "Result Summary", [])
