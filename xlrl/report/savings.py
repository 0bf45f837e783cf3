"""What a plan takes and gains against today: the outlay, the payback, and the saving's sources."""

from collections.abc import Iterator

from xlrl.description.sites import CARBON
from xlrl.report.run import Run, percent, units
from xlrl.solving.checking.accounts import REVENUE


def savings(run: Run) -> dict[str, float | None]:
    """By their keys in the JSON. Only those that apply are there."""
    plan, today, found = run.plan, run.rival, dict[str, float | None]()
    if run.solution.shown_scenario:
        return found
    if plan.outlay:
        found["outlay"] = plan.outlay
    # A roadmap's later periods have outlays and savings of their own.
    if plan.outlay and today and run.method != "roadmap":
        found["yearly_saving"] = yearly = _less(today.running_cost, plan.running_cost)
        found["payback_years"] = max(plan.outlay, 0) / yearly if yearly > 0 else None
    if run.as_served and run.today and run.rerouted:
        found["rerouting_saving"] = _less(run.today.cost, run.rerouted.cost)
        if today:
            found["redesign_saving"] = _less(run.rerouted.cost, plan.cost)
    return found


def _less(before: float, after: float) -> float:
    return before - after if abs(before - after) > 1e-9 * abs(before) else 0.0


def money_sentences(run: Run) -> Iterator[str]:
    found = savings(run)

    def effect(saving: float) -> str:
        if saving < 0:
            return f"costs {run.money(-saving)} more"
        return f"saves {run.money(saving) if saving else 'nothing'}"

    if (rerouting := found.get("rerouting_saving")) is not None:
        sentence = f"Rerouting among today's sites {effect(rerouting)}"
        if (redesign := found.get("redesign_saving")) is not None:
            sentence += f", and the redesign {effect(redesign)}" + " on top" * (redesign > 0)
        yield f"{sentence}."
    if (outlay := found.get("outlay")) and run.method != "roadmap":
        years = round(run.model.settings["Years"])
        counted = f"spreads over {years} years" if years > 1 else "counts in full"
        verb = "takes a one-off outlay" if outlay > 0 else "brings a one-off gain"
        sentence = f"It {verb} of {run.money(abs(outlay))}, which the total {counted}."
        if (yearly := found.get("yearly_saving")) is not None:
            sentence += f" After that it {effect(yearly)} a year"
            payback = found["payback_years"]
            if outlay > 0:
                sentence += (
                    f", and {f'pays back in {_time(payback)}' if payback else 'never pays back'}"
                )
            sentence += "."
        yield sentence
    yield from _contents(run)


def _time(years: float) -> str:
    if (months := round(12 * years)) >= 24:
        return f"{years:,.1f} years"
    return f"{months} months" if months > 1 else "a month" if months else "less than a month"


def _contents(run: Run) -> Iterator[str]:
    """What a reader might not expect in the total."""
    costs, service = run.plan.costs, run.service
    parts = [f"revenue of {run.money(-costs[REVENUE])}"] if REVENUE in costs else []
    parts += [f"a carbon cost of {run.money(costs[CARBON])}"] if CARBON in costs else []
    if parts:
        yield f"The total counts {' and '.join(parts)}."
    if unserved := float(service.unserved.sum()):
        share, count = unserved / (unserved + service.served.sum()), (service.unserved > 0).sum()
        yield (
            f"It leaves {units(unserved)} unserved ({percent(share)} of the volume), "
            f"at {count:,} customer{'s' * int(count > 1)}."
        )
