"""Inputs that came from a file or from DataFrames, and writing them back with results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from xlrl.basics.cells import Grid
from xlrl.basics.problems import InputError, Problem, error, warning
from xlrl.files.results import host_for_values, host_of, with_results
from xlrl.files.saving import check_writable, save
from xlrl.files.source import Source
from xlrl.report.layout import Page
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tasks.request import input_grids


@dataclass(frozen=True)
class Document:
    grids: list[Grid]
    source: Source | None = None

    @classmethod
    def of_frames(cls, frames: Mapping[str, pd.DataFrame]) -> "Document":
        return cls(grids_from_frames(frames))

    @classmethod
    def of_source(cls, source: Source) -> "Document":
        return cls(input_grids(source), source)

    @classmethod
    def of_file(cls, path: Path) -> "Document":
        return cls.of_source(Source.open(path))

    @property
    def suffix(self) -> str:
        """That of the solved workbook."""
        return ".xlsm" if self.source and self.source.format == ".xlsm" else ".xlsx"

    def remarks(self) -> list[Problem]:
        """What to know before solving. Raises InputError if results could not be added."""
        if self.source is None:
            return []
        if self.source.takes_results:
            host_of(self.source)
            return []
        message = (
            f"Results cannot be added to the format of {self.source.name} ({self.source.format}), "
            "so they are written to a new .xlsx with the values of the input sheets."
        )
        return [warning(message)]

    def solved(self, pages: Sequence[Page]) -> bytes:
        whole = self.source and self.source.takes_results
        return with_results(
            host_of(self.source) if self.source and whole else host_for_values(self.grids), pages
        )

    def check_target(self, path: Path) -> None:
        if path.suffix.lower() != self.suffix:
            message = (
                f"The solved workbook is an {self.suffix} file, so it cannot be {path.name}: "
                "give it a name that ends so."
            )
            raise InputError([error(message)])
        check_writable(path)

    def save(self, path: Path, pages: Sequence[Page]) -> None:
        self.check_target(path)
        save(path, self.solved(pages))
