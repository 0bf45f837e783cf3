"""A search by relocation: one site jumps to a customer, and those around settle by descent."""

import numpy as np

from xlrl.basics.arrays import Floats, Ints
from xlrl.solving.weber.descent import Allocation, Customers, Effort, allocate, descend, nearest_of
from xlrl.solving.weber.surfaces import squared_chords

_NEIGHBORS = 5
_TARGETS = 12
_WORK, _WORK_PER_CUSTOMER, _MOST_WORK = 300e6, 120e3, 1500e6
# How much worse a jump may leave things at first, as a share of one site's cost.
_HEAT = 0.05


def search(customers: Customers, count: int, effort: Effort, unit: float) -> Floats:
    """The best sites found. Progress is reported as the cost times `unit`."""
    random = np.random.default_rng(0)
    best = current = descend(customers, _spread(customers, count, random, effort), effort, 1e-4, 20)
    jumps = min(60 * count + 40, 10 * len(customers))
    budget = min(_WORK + _WORK_PER_CUSTOMER * len(customers), _MOST_WORK)
    runners_up = _runners_up(customers, current, effort)
    effort.watch.report(best.cost * unit)
    for jump in range(jumps):
        done = max(jump / jumps, effort.spent / budget)
        if done >= 1 or best.cost == 0 or effort.watch.expired():
            break
        site, target = _choose_jump(customers, current, runners_up, random, effort)
        sites, rise = _jump(customers, current, site, target, effort)
        if rise < _HEAT * (1 - done) ** 2 * random.exponential() * current.cost / count:
            current = allocate(customers, sites, effort)
            runners_up = _runners_up(customers, current, effort)
            if current.cost < best.cost:
                best = current
                effort.watch.report(best.cost * unit)
    rounds = int(np.clip(_WORK / (len(customers) * (count + 24)), 5, 500))
    return descend(customers, best.sites, effort, 1e-14, rounds).sites


def _draw(shares: Floats, count: int, random: np.random.Generator) -> Ints:
    running = np.cumsum(shares)
    drawn = np.searchsorted(running, random.random(count) * running[-1], side="right")
    return np.asarray(np.minimum(drawn, len(shares) - 1))


def _spread(
    customers: Customers, count: int, random: np.random.Generator, effort: Effort
) -> Floats:
    """One site after another, each on the best of a few customers that are costly to serve."""
    # No two points are further apart than this, on either surface.
    distances, chosen = np.minimum(customers.fallbacks, 6.0), list[int]()
    while len(chosen) < count and not effort.watch.expired():
        targets = _draw(customers.weights * distances, 4, random)
        after = np.minimum(customers.distances_from(customers.points[:, targets]), distances)
        winner = (after * customers.weights).sum(axis=1).argmin()
        chosen.append(targets[winner])
        distances = after[winner]
    costliest = np.argsort(-customers.weights * distances, kind="stable")
    return customers.points[:, [*chosen, *costliest[: count - len(chosen)]]]


def _runners_up(customers: Customers, current: Allocation, effort: Effort) -> Floats:
    """Each customer's distance if its nearest movable site were to leave."""
    effort.spend(len(customers) * (current.sites.shape[1] + 4))
    squared = nearest_of(current.sites, customers.points, rank=2)[1]
    return np.minimum(customers.surface.distances(squared), customers.fallbacks)


def _choose_jump(
    customers: Customers,
    current: Allocation,
    runners_up: Floats,
    random: np.random.Generator,
    effort: Effort,
) -> tuple[int, Floats]:
    """Of a few targets and all sites, about the cheapest pair before anything settles."""
    count = current.sites.shape[1]
    tries = int(random.integers(1, _TARGETS))
    targets = _draw(customers.weights * current.distances, tries, random)
    effort.spend(3 * len(customers) * len(targets))
    reach = customers.distances_from(customers.points[:, targets])
    with_all = np.minimum(reach, current.distances)
    losses = (np.minimum(reach, runners_up) - with_all) * customers.weights
    costs = np.array([np.bincount(current.nearest, loss, count) for loss in losses], dtype=float)
    # Chance lets a site jump that looks needed, but that its neighbors could stand in for.
    costs *= random.uniform(0.3, 1, count)
    costs += (with_all * customers.weights).sum(axis=1)[:, None]
    # Moving to one of its own customers, a site would mostly slide straight back.
    if count > 1 and random.random() < 0.9:
        costs[np.arange(len(targets)), current.nearest[targets]] = np.inf
    target, site = divmod(int(costs.argmin()), count)
    return site, customers.points[:, targets[target]]


def _jump(
    customers: Customers, current: Allocation, site: int, target: Floats, effort: Effort
) -> tuple[Floats, float]:
    """The sites after the jump, and at most how much the cost rises.

    Only the sites near either end of the jump settle, so that it costs little however many
    there are.
    """
    sites = current.sites.copy()
    gaps = squared_chords(np.column_stack([sites[:, site], target]), sites)
    moving = np.zeros(sites.shape[1], dtype=bool)
    moving[np.argsort(gaps, kind="stable")[:, :_NEIGHBORS]] = moving[site] = True
    sites[:, site] = target
    concerned = moving[current.nearest]
    settled = descend(customers.only(concerned), sites[:, moving], effort, 1e-3, 12)
    sites[:, moving] = settled.sites
    return sites, settled.cost - float((customers.weights * current.distances)[concerned].sum())
