"""One facility in one period: whether it is open, at which size, and what changing it costs."""

import math
from dataclasses import dataclass

from benchmarks.plain.tables import label


@dataclass
class State:
    """Ones and zeros for today, and variables for a plan."""

    open: object
    sizes: dict


class Site:
    def __init__(self, program, data, node):
        self.program, self.data, self.node, self.row = program, data, node, data.nodes[node]
        self.status = self.row.get("Status", "Candidate")
        self.sizes = self._size_rows()
        opened = program.variable(1, integer=True)
        if self.sizes:
            chosen = {size: program.variable(1, integer=True) for size in self.sizes}
            program.add(program.total(chosen.values()) == opened)
        else:
            self.sizes, chosen = {None: {}}, {None: opened}
        self.state = State(opened, chosen)

    def _size_rows(self):
        """A number of machines is a size whose fixed cost follows the curve."""
        data, settings = self.data, self.data.settings
        if settings["Model"] != "repair-capacity":
            return {label(r["Size"]): r for r in data.rows["Sizes"] if r["Node"] == self.node}
        fixed = data.cost(self.node, "Fixed cost") / data.rate(self.node)
        most = int(self.row.get("Max machines") or settings["Machines available"])
        return {
            str(n): {"Fixed cost": n ** settings["Scale exponent"] * fixed}
            for n in range(1, most + 1)
        }

    def cost(self, size, column, item=None):
        if column in self.sizes[size]:
            return self.sizes[size][column] * self.data.rate(self.node)
        return self.data.cost(self.node, column, item)

    def limit(self, size, column, blank=math.inf):
        return self.sizes[size].get(column, self.row.get(column, blank))

    def today(self):
        size = self.row.get("Current size", self.row.get("Machines"))
        if self.status == "Candidate":
            return State(0, {})
        return State(1, {} if size is None else {label(size): 1})

    def fix(self, is_open, size=None):
        self.program.add(self.state.open == int(is_open))
        if size is not None:
            self.program.add(self.state.sizes[label(size)] == 1)

    def keep_as_today(self):
        today = self.today()
        self.fix(today.open, *today.sizes)

    def follow(self, before):
        """Tie this state to the one before. Returns the one-off cost of the step."""
        program, now, costs = self.program, self.state, []
        if self.status == "Candidate":
            program.add(now.open >= before.open)
            for size, chosen in now.sizes.items():
                costs.append(
                    self._if_positive(self.cost(size, "Opening cost"), chosen - before.open)
                )
        elif self.status == "Existing":
            program.add(now.open <= before.open)
            costs.append(self.data.cost(self.node, "Closing cost") * (before.open - now.open))
        else:
            self.fix(True)
        for old, had in before.sizes.items():
            for new, has in now.sizes.items():
                rise = self.cost(new, "Opening cost") - self.cost(old, "Opening cost")
                costs.append(self._if_positive(rise, had + has - 1))
        return program.total(costs)

    def _if_positive(self, price, happens):
        """max(price, 0) · max(happens, 0)"""
        if price <= 0:
            return 0
        paid = self.program.variable(1)
        self.program.add(paid >= happens)
        return price * paid
