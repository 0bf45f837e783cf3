"""Facility location as plain arrays: what the Lagrangian search takes and gives back."""

from dataclasses import dataclass

from xlrl.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Market:
    """Needs (rows) that must each be served in full by open sites (columns).

    A direction of flow is one market, and so is each scenario of it. Markets share the sites'
    fixed costs and nothing else.
    """

    sites: Ints
    # For serving the whole of a need; infinite where the site cannot.
    cost: Floats
    # What the whole of each need takes of a site's capacity; it may be 0.
    load: Floats
    # For each column; infinite where there is no limit.
    capacity: Floats


@dataclass(frozen=True)
class Saving:
    """Earned when `site` and at least one of `partners` are open."""

    site: int
    partners: Ints
    amount: float


@dataclass(frozen=True)
class Count:
    """Between `low` and `high` of these sites are open. `high` may be infinite."""

    sites: Ints
    low: float
    high: float


@dataclass(frozen=True)
class Location:
    """Minimize constant + fixed costs of the open sites − savings + cost of serving the needs."""

    # Negative where shutting a site costs more than keeping it.
    fixed: Floats
    must_open: Flags
    may_open: Flags
    markets: tuple[Market, ...]
    savings: tuple[Saving, ...] = ()
    counts: tuple[Count, ...] = ()
    constant: float = 0.0
    # Each need goes to one site.
    single: bool = False


@dataclass(frozen=True)
class Shares:
    """Column `columns[k]` of a market serves the share `shares[k]` of need `needs[k]`."""

    needs: Ints
    columns: Ints
    shares: Floats


@dataclass(frozen=True)
class Found:
    """The best plan that a search saw, and a bound that no plan can beat.

    With no plan, `open` is None and `cost` is infinite; an infinite `bound` proves there is none.
    """

    open: Flags | None
    shares: tuple[Shares, ...]
    cost: float
    bound: float
