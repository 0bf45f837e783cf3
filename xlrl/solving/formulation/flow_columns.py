"""The part of a formulation that is decided anew in each scenario and period.

Each activity's column runs from 0 to 1: the share of its need, or of the most that it can be.
"""

from collections.abc import Collection
from functools import partial

import numpy as np

from xlrl.basics.arrays import Flags, Floats, Ints
from xlrl.description.activities import NO_ROW, NO_STOP, Flow
from xlrl.description.design import Size
from xlrl.description.resources import NO_SITE, Resource
from xlrl.lp.program import NO_COLUMN, Entries, Linear, Shares, dot, entries, joined, total
from xlrl.solving.formulation.activity_list import ActivityList
from xlrl.solving.formulation.design_columns import DesignColumns
from xlrl.solving.formulation.single_sourcing import name_second_stops, pair_stops, source_singly
from xlrl.solving.formulation.size_cuts import SizeCuts
from xlrl.solving.obvious_choices import ObviousChoices

_DUST = 1e-9


class FlowColumns:
    def __init__(
        self, design: DesignColumns, choices: ObviousChoices, only: Collection[int] | None = None
    ) -> None:
        self.design, self.program, self.limits = design, design.program, design.limits
        self.choices, self.description = choices, choices.description
        self.sites = self.description.sites
        usable = np.append(self.program.high, 1.0)[design.open] > 0
        self.list = listed = ActivityList(choices, usable, only)
        hard = (r for r in self.description.resources if r.kind not in self.limits.soft)
        listed.tighten({resource: self._room(resource) for resource in hard})
        most = listed.gather(lambda block: block.most)
        high = np.minimum(most, listed.units) / np.where(listed.units > 0, listed.units, 1.0)
        self.columns = self.program.add_columns(listed.count, high=high, likely=listed.likely)
        self._by_size: list[tuple[Size, Ints, Ints, Floats]] = []
        self._meet_needs()
        self._balance_stocks()
        self._pass_only_open_sites()
        for resource in self.description.resources:
            self._obey(resource)
        self._split_by_size()
        source_singly(self.program, listed, self.columns)
        pair_stops(design, listed, self.columns)
        if len(choices.objectives) > 1:
            name_second_stops(design, listed, self.columns)

    def _in_columns(self, matrix: Entries) -> Entries:
        """From amounts for one unit of each activity, to amounts for its column."""
        numbers = matrix.columns
        return Entries(
            matrix.rows, self.columns[numbers], matrix.amounts * self.list.units[numbers]
        )

    def _meet_needs(self) -> None:
        """Σ share = 1 for each need."""
        needs, meeting = self.list.needs, self.list.needs != NO_ROW
        wanted = np.zeros(len(self.description.volumes))
        for part in self.list.parts:
            if part.block.need is not None:
                wanted[part.block.need] = 1.0
        rows = np.cumsum(wanted, dtype=np.intp) - 1
        shares = entries(rows[needs[meeting]], self.columns[meeting])
        added = self.program.add_rows(int(wanted.sum()), [shares], 1.0, 1.0, unit=1.0)
        if meeting.any():
            ways, volumes = self.list.ways[meeting], self.list.units[meeting]
            self.program.shares.append(Shares(shares.columns, added[shares.rows], ways, volumes))

    def _balance_stocks(self) -> None:
        """Σ yielded = Σ consumed, for each stock, node and item."""
        stocks = self.list.stocks
        count = int(stocks.rows.max(initial=-1)) + 1
        self.program.add_rows(count, [self._in_columns(stocks)], 0.0, 0.0)

    def _pass_only_open_sites(self) -> None:
        """Σ share ≤ open for each need and site on its way; column ≤ open for other activities."""
        listed, opens = self.list, self.design.open
        groups = np.where(
            listed.needs == NO_ROW, len(self.description.volumes) + self.columns, listed.needs
        )
        layers: list[list[Entries]] = []
        for part in listed.parts:
            block = part.block
            nodes = [
                *block.stops[:, part.options],
                *([block.node[part.rows]] if block.need is None else []),
            ]
            layers += [[] for _ in nodes[len(layers) :]]
            for layer, node in zip(layers, nodes, strict=False):
                layer.append(entries(opens[node], part.numbers))
        gated = [joined(layer) for layer in layers]
        gated = [g.take((g.rows != NO_COLUMN) & (self.program.low[g.rows] < 1)) for g in gated]
        self.program.add_gates(
            [(self.columns[g.columns], g.rows, groups[g.columns]) for g in gated]
        )

    def _supplies(self, resource: Resource, rows: Ints) -> Entries:
        """What each size gives to these rows, counted from 0, if they belong to a site."""
        found = [
            (at, column, resource.limit[row] + resource.supply(self.sites.size(node, name)))
            for at, (row, node) in enumerate(
                zip(rows.tolist(), resource.sites[rows].tolist(), strict=True)
            )
            for name, column in self.design.choices.get(node, {}).items()
        ]
        return entries(*np.array(found, dtype=float).reshape(-1, 3).T)

    def _rows_of(self, resource: Resource) -> Ints:
        """Those that are drawn on, and any that falls short even without draws."""
        rows = np.zeros(len(resource.limit), dtype=bool)
        rows[self.list.draws[resource].rows] = True
        if resource.kind in ("minimum", "service"):
            rows |= np.isfinite(resource.limit)
        return np.flatnonzero(rows)

    def _room(self, resource: Resource) -> Floats:
        """By row: the most that can be drawn."""
        rows, room = (
            self._rows_of(resource),
            np.where(resource.sites == NO_SITE, resource.limit, 0.0),
        )
        supplies = self._supplies(resource, rows)
        np.maximum.at(room, rows[supplies.rows], supplies.amounts)
        return room

    def _most_drawn(self, draws: Entries, count: int) -> Floats:
        """By row, if each need went its heaviest way and each other activity did its most."""
        needs, span = (
            self.list.needs[draws.columns],
            len(self.description.volumes) + self.list.count,
        )
        own = np.where(needs == NO_ROW, span - 1 - draws.columns, needs)
        keys, at = np.unique(draws.rows * span + own, return_inverse=True)
        heaviest = np.zeros(len(keys))
        np.maximum.at(heaviest, at, draws.amounts * self.list.units[draws.columns])
        return np.bincount(keys // span, heaviest, count).astype(float)

    def _obey(self, resource: Resource) -> None:
        """Σ draws ≤ limit, or at a site Σ draws ≤ Σ (limit + supply) · chosen(size).

        No size supplies more than can be drawn, and a row that cannot bind is left out.
        """
        rows, draws = self._rows_of(resource), self.list.draws[resource]
        draws = Entries(np.searchsorted(rows, draws.rows), *draws[1:])
        most, supplies = self._most_drawn(draws, len(rows)), self._supplies(resource, rows)
        at_site = resource.sites[rows] != NO_SITE
        least = np.where(at_site, np.inf, resource.limit[rows])
        np.minimum.at(least, supplies.rows, supplies.amounts)
        binding = most > least
        supplied = Entries(*supplies[:2], -np.minimum(supplies.amounts, most[supplies.rows]))
        drawn = self._in_columns(draws)
        for row in np.flatnonzero(binding & (np.bincount(supplies.rows, minlength=len(rows)) > 1)):
            if resource.kind == "capacity" and resource.kind not in self.limits.soft:
                _, chosen, rooms = supplies.take(supplies.rows == row)
                rooms = np.minimum(rooms, most[row])
                self._cut(
                    drawn.take(drawn.rows == row), chosen, [*map(dot, chosen[:, None], rooms)]
                )
        matrix = joined([drawn, supplied])
        matrix = matrix.take(binding[matrix.rows])
        self.limits.add(
            [Entries(np.cumsum(binding)[matrix.rows] - 1, *matrix[1:])],
            np.where(at_site, 0.0, resource.limit[rows])[binding],
            resource.kind,
            [partial(resource.explain, row) for row in rows[binding].tolist()],
            resource.weight,
        )

    def _split_by_size(self) -> None:
        """Where a unit counts differently at each size: throughput = Σ at(size), by item, and
        Σ at(size) ≤ capacity · chosen(size)."""
        if not self.sites.sized or self.limits.soft:
            return
        loads, width = self._throughput(), len(self.description.network.items)
        for node, choices in self.design.choices.items():
            sizes = [self.sites.size(node, name) for name in choices]
            rates = (self.sites.per_unit(o, s) for o in self.description.objectives for s in sizes)
            mine = loads.take(loads.rows // width == node)
            if not len(mine.rows) or not any(rate is not None and rate.any() for rate in rates):
                continue
            items, at = np.unique(mine.rows % width, return_inverse=True)
            mine = Entries(at, *mine[1:])
            most, parts = self._most_drawn(mine, len(items)), [self._in_columns(mine)]
            for size, chosen in zip(sizes, choices.values(), strict=True):
                columns, units = (
                    self.program.add_columns(len(items)),
                    np.minimum(most, size.capacity),
                )
                self._by_size.append((size, columns, items, units))
                parts.append(entries(np.arange(len(items)), columns, -units))
                self.program.add_gates(
                    [(columns, np.full_like(columns, chosen), columns)], lazy=False
                )
                if units.sum() > size.capacity:
                    self.program.require(dot(columns, units) - dot([chosen], size.capacity), high=0)
            self.program.add_rows(len(items), parts, 0.0, 0.0)
            taken = [dot(columns, units) for _, columns, _, units in self._by_size[-len(sizes) :]]
            self._cut(parts[0], np.array(list(choices.values())), taken)

    def _cut(self, loads: Entries, chosen: Ints, rooms: list[Linear]) -> None:
        self.program.cutters.append(SizeCuts(loads.columns, loads.amounts, chosen, rooms))

    def _throughput(self) -> Entries:
        """A row for each node and item."""
        width, parts = len(self.description.network.items), []
        for part in self.list.parts:
            load, item = part.block.load[part.rows], part.block.item[part.rows]
            for stop in part.block.stops[:, part.options]:
                parts.append(
                    entries(stop * width + item, part.numbers, load).take(
                        (stop != NO_STOP) & (load > 0)
                    )
                )
        return joined(parts)

    def objective(self, name: str) -> Linear:
        """What the flows add to an objective."""
        values = self.list.gather(lambda block: self.choices.values(block, name))
        by_size = (
            dot(columns, rates[items] * units)
            for size, columns, items, units in self._by_size
            if (rates := self.sites.per_unit(name, size)) is not None
        )
        return total([dot(self.columns, values * self.list.units), *by_size])

    def cleaned(self, values: Floats) -> Floats:
        """Without the dust that solvers' tolerances leave, and with each need met exactly."""
        listed, values = self.list, values.copy()
        for columns, gates in self.program.gates:
            values[columns[(values[gates] < 0.5) & (values[columns] < 1e-5)]] = 0.0
        shares = values[self.columns]
        shares[shares < np.where(listed.needs == NO_ROW, _DUST / 1000, _DUST)] = 0.0
        meeting: Flags = listed.needs != NO_ROW
        met = np.bincount(listed.needs[meeting], shares[meeting])[listed.needs[meeting]]
        shares[meeting] /= np.where(np.abs(met - 1) < 1e-4, met, 1.0)
        values[self.columns] = shares
        return values

    def read(self, values: Floats) -> dict[int, Flow]:
        quantities, flows = values[self.columns] * self.list.units, {}
        for part in self.list.parts:
            mine = quantities[part.numbers]
            flows[part.index] = Flow(part.rows[mine > 0], part.options[mine > 0], mine[mine > 0])
        return flows
