"""The Transport sheet: rates for each leg, in bands of distance."""

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.schema.common import ALL_LEGS
from xlrl.tables.inputs import Table

RATES = {
    "Unit cost": "Cost per distance",
    "Time": "Time per distance",
    "Emissions": "Emissions per distance",
}
_FLAT = "Cost per unit"


class Tariff:
    """A rate that a leg leaves blank is that of the leg All, at the same distance."""

    def __init__(self, table: Table) -> None:
        self.table = table
        # A distance that is computed may exceed a band's end by rounding alone.
        self._ends = np.where(table.filled("Up to"), table["Up to"] * (1 + 1e-12), np.inf)
        order = np.argsort(self._ends, kind="stable")
        self._bands: dict[str, Ints] = {
            leg: order[table["Leg"][order] == leg] for leg in dict.fromkeys(table["Leg"])
        }

    def longest(self, leg: str) -> float:
        """Beyond this distance the rates price no lane."""
        priced, longest = self.table.filled(RATES["Unit cost"]) | self.table.filled(_FLAT), np.inf
        for rows in (self._bands[name] for name in (leg, ALL_LEGS) if name in self._bands):
            longest = min(longest, self._ends[rows[-1]])
            if priced[rows].any():
                break
        return float(longest)

    def has_rate(self, leg: str, column: str) -> bool:
        names = (RATES[column], _FLAT) if column == "Unit cost" else (RATES[column],)
        rows = np.isin(self.table["Leg"], (leg, ALL_LEGS))
        return any(self.table.filled(name)[rows].any() for name in names)

    def amounts(self, leg: str, column: str, distances: Floats) -> Floats:
        """Unit cost, Time or Emissions at each distance; NaN where the rates do not tell."""
        rate = self._rates(leg, RATES[column], distances)
        amounts = np.where(distances == 0, 0.0, distances * rate)
        if column == "Unit cost" and self.table.filled(_FLAT).any():
            flat = self._rates(leg, _FLAT, distances)
            amounts = np.where(np.isnan(flat), amounts, flat + np.where(np.isnan(rate), 0, amounts))
        return amounts

    def _rates(self, leg: str, column: str, distances: Floats) -> Floats:
        found = np.array(np.nan)
        for rows in (self._bands[name] for name in (ALL_LEGS, leg) if name in self._bands):
            rates = self.table[column][rows]
            if len(rows) > 1:
                band = np.minimum(np.searchsorted(self._ends[rows], distances), len(rows) - 1)
                rates = np.where(np.isnan(distances), np.nan, rates[band])
            found = np.where(np.isnan(rates), found, rates)
        return found
