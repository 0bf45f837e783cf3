"""How sweep and alternatives speak of a plan other than the one that they advise."""

import math
from collections.abc import Collection

from xlrl.methods.variants import Variant
from xlrl.models.plan import Plan
from xlrl.report.run import Run, percent
from xlrl.tables.parsing.names import listing


def extra_share(run: Run, row: Variant) -> float:
    """NaN without a plan, and where the total is a profit, of which a share would mislead."""
    known = row.extra_cost is not None and run.plan.cost > 0
    return (row.extra_cost or 0.0) / run.plan.cost if known else math.nan


def in_words(run: Run, row: Variant) -> str:
    """Completes "One site fewer …"."""
    if row.extra_cost is None:
        return "is not possible" if row.proven else "was not solved in time"
    if not row.extra_cost:
        return "costs the same"
    amount, share = run.money(row.extra_cost), extra_share(run, row)
    words = f"{amount} more" if math.isnan(share) else f"{percent(share)} more ({amount})"
    return f"costs {words}" if row.proven else f"costs at most {words}"


def doubt(row: Variant) -> str:
    if row.plan is None:
        return "Not possible" if row.proven else "Not solved in time"
    return "" if row.proven else "Not proven"


def changes(run: Run, other: Plan | None, apart_from: str = "") -> str:
    """How another plan's design differs from this plan's."""
    if other is None:
        return ""
    network, own, design = run.network, run.plan.design, other.design
    rest = network.names != apart_from
    resized = [
        f"{network.names[node]} at {size_in_words(size)}"
        for node, size in design.sizes.items()
        if own.sizes.get(node, size) != size
    ]
    groups = {
        "With ": network.names_of(design.open & ~own.open & rest),
        "Without ": network.names_of(own.open & ~design.open & rest),
        "": resized,
    }
    return ". ".join(lead + listing(names) for lead, names in groups.items() if names)


def size_in_words(size: str | int) -> str:
    return size if isinstance(size, str) else "1 machine" if size == 1 else f"{size} machines"


def proof(run: Run, rows: Collection[Variant]) -> str:
    """Blank where the usual sentence holds."""
    if not (unproven := sum(not row.proven for row in rows)):
        return ""
    gap, verb = run.solution.gap, "is" if unproven == 1 else "are"
    plan = (
        "A better plan may exist."
        if gap is None
        else f"This plan's cost is within {percent(max(gap, 1e-6))} of the lowest possible."
    )
    return f"Of the {len(rows)} figures, {unproven} {verb} not proven. {plan}"
