"""The answer in words: what to do, what it costs, and how sure that is."""

import math

from xlrl.description.design import SizeName
from xlrl.report.frames import decisions
from xlrl.report.run import Run, percent
from xlrl.tables.parsing.names import listing


def headline(run: Run) -> str:
    """What to do."""
    network, decided = run.network, decisions(run)
    sizes, before = run.plan.design.sizes, run.model.today().sizes
    named: dict[str, list[str]] = {"Open": [], "Resize": [], "Close": [], "Keep": []}
    # In a planner's own network, buyers and suppliers are sites that are simply there.
    given = network.must_open & run.model.schema.own_network
    given &= (network.open_today & ~given).any()
    for node in sorted(network.facilities.tolist(), key=lambda node: network.names[node]):
        name, size, was = network.names[node], sizes.get(node), before.get(node)
        if decided[node] == "Keep" and was not in (None, size):
            named["Resize"].append(f"{name} from {was} to {_size(size)}")
        elif decided[node] in named and not given[node]:
            named[decided[node]].append(name if size is None else f"{name} ({_size(size)})")
    if run.method == "evaluate":
        return f"Today's network: {listing(named['Keep'])}."
    if not (named["Open"] or named["Resize"] or named["Close"]):
        return (
            f"Keep today's sites: {listing(named['Keep'])}." if named["Keep"] else "Open no site."
        )
    return "\n".join(
        f"{verb} {listing(names, 8 if verb == 'Keep' else 15)}."
        for verb, names in named.items()
        if names
    )


def _size(size: SizeName) -> str:
    return f"{size} machine{'s' * (size > 1)}" if isinstance(size, int) else str(size)


def verdict(run: Run, proof: str = "") -> list[str]:
    """What it costs and saves, and how sure that is. A method may word its own `proof`."""
    return [f"{_total(run)}.", proof or _proof(run)]


def _total(run: Run) -> str:
    cost, scenario = run.plan.cost, run.solution.shown_scenario
    amount = run.money(abs(cost))
    if scenario:
        verb = "makes a profit of" if cost < 0 else "costs"
        return f"It cannot carry the unchanged inputs. In {scenario} it {verb} {amount}"
    sentence = f"The profit is {amount}" if cost < 0 else f"The total cost is {amount}"
    if run.rival and abs(saving := run.rival.cost - cost) > 1e-9 * abs(cost):
        change = run.money(abs(saving))
        if run.rival.cost * cost > 0:
            change += f" ({percent(abs(saving / run.rival.cost))})"
        better, worse = ("a gain of {} against", "{} less than")
        if cost >= 0:
            better, worse = ("a saving of {} against", "{} more than")
        return f"{sentence}, {(better if saving > 0 else worse).format(change)} {run.today_name}"
    if run.rival:
        return f"{sentence}, the same as today's"
    if run.network.open_today.any() and run.today is None:
        return (
            f"{sentence}. Today's sites could not be costed for this volume, so no saving is shown"
        )
    return sentence


def _proof(run: Run) -> str:
    solution, method = run.solution, run.method
    measure, best = ("profit", "highest") if run.plan.cost < 0 else ("cost", "lowest")
    measure, best = {
        "robust": ("worst regret", "lowest"),
        "expected": ("expected cost", "lowest"),
        "compromise": ("balance", "best"),
    }.get(method, (measure, best))
    if solution.status != "optimal":
        if method in ("scenarios", "pareto", "compromise") or solution.margin is None:
            return "This result is not proven: a better plan may exist."
        share = f" ({percent(solution.gap)})" if solution.gap and method != "robust" else ""
        return (
            f"This plan is not proven to be the best: its {measure} may be up to "
            f"{_rounded_up(run, solution.margin)}{share} from the {best} possible."
        )
    if method == "pareto":
        return (
            "This plan is proven efficient: to within the setting Gap, "
            "no plan is better on one objective without being worse on the other."
        )
    claim = f"the {best} possible, to within rounding"
    if solution.margin is None:
        if (gap := solution.gap or 0.0) > 1e-8:
            claim = f"within {percent(max(gap, 1e-6))} of the {best} possible"
    elif solution.margin > 1e-12 * sum(map(abs, run.plan.costs.values())):
        claim = f"within {_rounded_up(run, solution.margin)} of the {best} possible"
    if method == "evaluate":
        flows = "flows that Served by leaves open" if run.as_served else "flows"
        return f"The {flows} are proven optimal for these sites: the {measure} is {claim}."
    return f"This plan is proven optimal: its {measure} is {claim}."


def _rounded_up(run: Run, margin: float) -> str:
    """To two digits, so that the words never claim more than the proof."""
    finest = min(0.01, 1e-6 * sum(map(abs, run.plan.costs.values()))) or 0.01
    step = 10.0 ** math.floor(math.log10(max(margin / 10, finest)))
    return run.money(math.ceil(margin / step) * step)
