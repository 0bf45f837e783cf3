"""The Service sheet: how near to its sites the volume must be."""

from collections.abc import Iterator
from dataclasses import dataclass

from xlrl.basics.arrays import Flags
from xlrl.basics.problems import error, warning
from xlrl.network.network import Network
from xlrl.tables.findings import Findings
from xlrl.tables.parsing.values import Unreadable
from xlrl.tables.scenarios.filters import matching_rows


@dataclass(frozen=True)
class ServiceLevel:
    """A `row` of Service, with the rows of Volumes that it `picks`. A blank rule is NaN."""

    row: int
    picks: Flags
    within: float
    share: float
    average: float


def read_service_levels(network: Network, findings: Findings) -> Iterator[ServiceLevel]:
    table = network.inputs["Service"]
    for row, where in enumerate(table["Where"]):
        doubts: list[str] = []
        place = table.place(row, "Where")
        try:
            picks = matching_rows(network.inputs, "Volumes", where, doubts)
            if not picks.any() and not matching_rows(network.typed, "Volumes", where, []).any():
                raise Unreadable("This matches no row of Volumes. Correct it, or delete the row.")
        except Unreadable as reason:
            findings.add(error(str(reason), *place))
            continue
        findings.extend(warning(doubt, *place) for doubt in doubts)
        yield ServiceLevel(
            row, picks, *(table[name][row] for name in ("Within", "Share", "Average"))
        )
