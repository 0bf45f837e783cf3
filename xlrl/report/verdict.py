"""The answer in words: what to do, what it costs, and how sure that is."""

from xlrl.report.frames import decisions
from xlrl.report.run import Run, percent
from xlrl.tables.parsing.names import listing


def headline(run: Run) -> str:
    """What to do."""
    network, decided = run.network, decisions(run)
    named = {
        d: network.names_of(network.is_facility & (decided == d)) for d in ("Open", "Close", "Keep")
    }
    if run.method == "evaluate":
        return f"Today's network: {listing(named['Keep'])}."
    if not named["Open"] and not named["Close"]:
        return (
            f"Keep today's sites: {listing(named['Keep'])}." if named["Keep"] else "Open no site."
        )
    return "\n".join(f"{verb} {listing(names)}." for verb, names in named.items() if names)


def verdict(run: Run, proof: str = "") -> list[str]:
    """What it costs and saves, and how sure that is. A method may word its own `proof`."""
    cost, solution = run.plan.cost, run.solution
    sentence = f"The total cost is {run.money(cost)}"
    if solution.shown_scenario:
        sentence = (
            "It cannot carry the unchanged inputs. "
            f"In {solution.shown_scenario} it costs {run.money(cost)}"
        )
    elif run.rival and abs(saving := run.rival.cost - cost) > 1e-9 * abs(cost):
        share = f" ({percent(abs(saving / run.rival.cost))})" if run.rival.cost > 0 else ""
        words = "a saving of {}{} against" if saving > 0 else "{}{} more than"
        sentence += (
            f", {words.format(run.money(abs(saving)), share)} today's sites with the best flows"
        )
    elif run.rival:
        sentence += ", the same as today's"
    elif run.network.open_today.any() and run.today is None:
        sentence += ". Today's sites could not be costed for this volume, so no saving is shown"
    return [f"{sentence}.", proof or _proof(run)]


def _proof(run: Run) -> str:
    solution = run.solution
    measure = {"robust": "worst regret", "expected": "expected cost", "compromise": "balance"}.get(
        run.method, "cost"
    )
    if solution.status == "optimal":
        if run.method == "evaluate":
            return "The flows are proven to be the best for these sites."
        if run.method == "pareto":
            return (
                "This plan is proven efficient: "
                "no plan is better on one objective without being worse on the other."
            )
        gap = solution.gap or 0.0
        within = "" if gap < 1e-8 else f" by more than {percent(max(gap, 1e-6))}"
        basis = " of total cost" if within and run.method == "robust" else ""
        return f"This plan is proven optimal: no plan improves on its {measure}{within}{basis}."
    if run.method in ("scenarios", "pareto", "compromise") or solution.gap is None:
        return "This result is not proven: the run ended early, and a better plan may exist."
    return (
        "This plan is not proven to be the best: "
        f"another could improve on its {measure} by up to {percent(solution.gap)}."
    )
