"""The whole question: one period or a roadmap, with some decisions given."""

import math

from benchmarks.plain import (
    collection_repair,
    custom,
    forward_reverse,
    repair_capacity,
    repair_centers,
    service_parts,
)
from benchmarks.plain.program import Program
from benchmarks.plain.tables import Tables, label
from benchmarks.plain.year import Year

MODELS = {
    "repair-centers": repair_centers,
    "forward-reverse": forward_reverse,
    "repair-capacity": repair_capacity,
    "collection-repair": collection_repair,
    "service-parts": service_parts,
    "custom": custom,
}


class Plain:
    """The cheapest plan for the tables in `frames`, given the following.

    design:  exactly these facilities are open. As a dict, it gives each one's size or number of
             machines too, or None to leave that free.
    today:   today's sites at today's sizes, bound by `Served by`, and free of Limits, Service,
             minimums and siting rules. With `roadmap`, that is doing nothing.
    forced:  {node: whether it is open}.
    count:   so many facilities of the `Sweep type` are open.
    period:  in place of the setting.
    roadmap: all periods together; the cost is the present cost.
    """

    def __init__(
        self,
        frames,
        design=None,
        *,
        today=False,
        forced=None,
        count=None,
        period=None,
        roadmap=False,
    ):
        self.program, self.data = Program(), Tables(frames, period)
        tables = [Tables(frames, name) for name in self.data.periods] if roadmap else [self.data]
        self.years = [self._year(data, today, count) for data in tables]
        self.open = self.years[0].open
        self._cost = self._present_cost() if roadmap else self._yearly_cost()
        for year in self.years:
            for node, site in year.sites.items():
                if today:
                    site.keep_as_today()
                if design is not None:
                    site.fix(node in design, design.get(node) if isinstance(design, dict) else None)
            for node, is_open in (forced or {}).items():
                year.sites[node].fix(is_open)

    def _year(self, data, today, count):
        model = MODELS[data.settings["Model"]]
        year = Year(self.program, data, model.facility_types(data), today)
        model.add_flows(year)
        year.finish()
        if not today:
            year.obey_limits(count)
            year.obey_service()
        return year

    def _discounted(self, start, length):
        rate = self.data.settings.get("Discount rate", 0)
        return sum((1 + rate) ** -year for year in range(start, start + length))

    def _yearly_cost(self):
        (year,) = self.years
        one_off = self.program.total(site.follow(site.today()) for site in year.sites.values())
        spread = self._discounted(0, int(self.data.settings.get("Years", 1)))
        return year.objective("Cost") + one_off * (1 / spread)

    def _present_cost(self):
        periods, start, terms = self.data.periods, 0, []
        states = {node: site.today() for node, site in self.years[0].sites.items()}
        for index, (year, row) in enumerate(
            zip(self.years, self.data.rows["Periods"], strict=True)
        ):
            length = int(row.get("Length", 1))
            terms.append(self._discounted(start, length) * year.objective("Cost"))
            for node, site in year.sites.items():
                terms.append(self._discounted(start, 1) * site.follow(states[node]))
                states[node] = site.state
                if index < periods.index(label(site.row.get("Not before", periods[0]))):
                    site.keep_as_today()
            start += length
        return self.program.total(terms)

    def objective(self, name):
        """Cost, Emissions or Distance."""
        return self._cost if name == "Cost" else self.years[0].objective(name)

    def solve(self, solver="HiGHS", objective="Cost", seconds=None):
        """The optimum; infinite if there is none."""
        gap = self.data.settings.get("Gap", 1e-4)
        return self.program.minimize(self.objective(objective), gap, solver, seconds)

    def at_most(self, objective, limit):
        self.program.add(self.objective(objective) <= limit)
        return self

    def solve_in_order(self, *objectives):
        """Each objective's optimum, with those before it held at theirs."""
        values = []
        for name in objectives:
            values.append(self.solve(objective=name))
            if values[-1] < math.inf:
                self.at_most(name, values[-1] + 1e-9 * abs(values[-1]) + 1e-7)
        return values

    def design(self, period=0):
        """After a solve, {open facility: its size, or None}."""
        return {
            node: size
            for node, site in self.years[period].sites.items()
            for size, chosen in site.state.sizes.items()
            if chosen.value() > 0.5
        }
