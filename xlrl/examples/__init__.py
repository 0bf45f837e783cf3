"""The example in each template. The cities are real; the companies and all figures are invented."""

import csv
import re
from importlib.resources import files

from xlrl.basics.cells import Cell, Grid


def example(model: str) -> list[Grid]:
    return parse_sheets(files(__name__).joinpath(f"{model}.txt").read_text(encoding="utf-8"))


def parse_sheets(text: str) -> list[Grid]:
    """Comma-separated tables, each under its sheet's name in brackets. # starts a remark."""
    grids: list[Grid] = []
    for line in text.splitlines():
        if title := re.fullmatch(r"\[(.+)\]", line):
            grids.append(Grid(title[1], []))
        elif line and not line.startswith("#"):
            grids[-1].rows.append([_cell(word) for word in next(csv.reader([line]))])
    return grids


def _cell(word: str) -> Cell:
    return float(word) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", word) else word or None
