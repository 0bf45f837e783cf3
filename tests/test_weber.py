"""Sites placed anywhere, against geometry, brute force and the literature."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

from benchmarks.every_method import WEBER_BEST
from tests.helpers import SHARED, needs_shared, slow_if
from xlrl.basics.watch import Watch
from xlrl.solving.weber import place_sites
from xlrl.tables.checking.coordinates import great_circle

DEGREE = 6371.0088 * math.pi / 180


def place(customers, count, volumes=None, fixed=(), globe=False, watch=None):
    customers, fixed = np.array(customers, dtype=float), np.array(fixed, dtype=float)
    volumes = np.ones(len(customers)) if volumes is None else np.array(volumes, dtype=float)
    return place_sites(customers, volumes, count, fixed, globe=globe, watch=watch or Watch())


def distances(sites, customers, globe):
    (x, y), (east, north) = sites.T[:, :, None], customers.T
    return great_circle(y, x, north, east) if globe else np.hypot(x - east, y - north)


@pytest.mark.parametrize(("length", "volume"), [(1, 1), (1e-170, 1e150), (1e170, 1e-300)])
def test_one_site_for_a_triangle_stands_at_its_fermat_point(length, volume):
    found = place(np.array([(0, 0), (4, 0), (0, 3)]) * length, 1, [volume] * 3)
    # The least sum is the root of (a² + b² + c²) / 2 + 2√3 × area.
    assert found.weighted_distance / (length * volume) == approx(math.sqrt(25 + 12 * 3**0.5))


@pytest.mark.parametrize("globe", [False, True])
def test_a_customer_with_half_the_volume_gets_the_site_exactly(globe):
    found = place([(4.85, 45.75), (2.35, 48.86), (9.19, 45.46)], 1, [2, 1, 1], globe=globe)
    assert found.sites.tolist() == [[4.85, 45.75]]


def test_the_date_line_and_the_poles_are_no_edges():
    across = [(179, 0), (-179, 0), (180, 1), (-180, -1)]
    around = [(0, 88), (120, 88), (-120, 88)]
    found = place(across + around, 2, globe=True)
    assert found.weighted_distance == approx((4 + 6) * DEGREE)
    assert np.abs(found.sites[0]) == approx([180, 0], abs=1e-4)
    assert found.sites[1, 1] == approx(90, abs=1e-4)
    assert place([(0, 0), (180, 0)], 1, globe=True).weighted_distance == approx(180 * DEGREE)
    assert len(place([(180, 5), (-180, 5), (7, 90), (70, 90)], 4, globe=True).sites) == 2


def test_fixed_sites_serve_too_and_come_after_the_new():
    customers = [(0, 1), (0, -1), (50, 0), (51, 0), (53, 0)]
    found = place(customers, 1, fixed=[(900, 0), (0, 0)])
    assert found.sites.tolist() == [[51, 0]]
    assert (found.served_by.tolist(), found.weighted_distance) == ([2, 2, 0, 0, 0], 5)
    assert place(customers, 0, fixed=[(0, 0)]).weighted_distance == 156


def test_no_site_is_placed_where_it_would_serve_nothing():
    found = place([(1, 1), (1, 1), (5, 1), (9, 1), (2, 1)], 9, [1, 2, 4, 1, 0], fixed=[(9, 1)])
    assert found.sites.tolist() == [[5, 1], [1, 1]]
    assert (found.served_by.tolist(), found.weighted_distance) == ([1, 1, 0, 2, 1], 0)
    for customers in ([], [(1, 1)]):
        nothing = place(customers, 2, [0] * len(customers))
        assert (len(nothing.sites), nothing.weighted_distance) == (0, 0)


def best_by_brute_force(customers, volumes, count, globe):
    """Each group's median by ever finer grids, and then every way to form the groups."""
    size, grid = len(customers), np.array(list(itertools.product(np.linspace(-1, 1, 9), repeat=2)))
    groups = {}
    for members in itertools.product((False, True), repeat=size):
        sites, span = customers, np.ptp(customers)
        for _ in range(22):
            costs = distances(sites, customers, globe) @ (volumes * members)
            sites, span = sites[costs.argmin()] + span * grid, span / 1.7
        groups[members] = costs.min()
    return min(
        sum(groups[tuple(owner == site for owner in owners)] for site in range(count))
        for owners in itertools.product(range(count), repeat=size)
    )


@pytest.mark.parametrize("seed", range(8))
def test_tiny_problems_agree_with_brute_force(seed):
    random, globe, count = np.random.default_rng(seed), bool(seed % 2), 1 + seed % 3
    customers, volumes = random.uniform(-40, 40, (7, 2)), random.uniform(1, 4, 7)
    found = place(customers, count, volumes, globe=globe)
    best = best_by_brute_force(customers, volumes, count, globe)
    assert found.weighted_distance == approx(best, rel=1e-4)
    reach = distances(found.sites, customers, globe)
    assert found.served_by.tolist() == reach.argmin(axis=0).tolist()
    assert found.distances == approx(reach.min(axis=0))


def test_far_apart_groups_each_get_a_site_whatever_their_volume():
    centers = np.array(list(itertools.product(range(4), repeat=2))) * 1e6 + 1e9
    customers = (centers[:, None] + [(1, 0), (-1, 0), (0, 1), (0, -1)]).reshape(-1, 2)
    volumes = np.repeat(np.geomspace(1, 1000, 16), 4)
    assert place(customers, 16, volumes).weighted_distance == approx(volumes.sum())


def test_the_order_of_the_rows_changes_nothing():
    random = np.random.default_rng(1)
    customers, volumes = random.integers(0, 6, (60, 2)) * 1.1, random.random(60)
    order = random.permutation(60)
    first, second = place(customers, 4, volumes), place(customers[order], 4, volumes[order])
    assert first.sites.tolist() == second.sites.tolist()
    assert first.served_by[order].tolist() == second.served_by.tolist()
    assert first.weighted_distance == second.weighted_distance


@pytest.mark.parametrize("patience", [0, 2, 60])
def test_a_cancelled_search_stops_at_once_with_every_site_placed(patience):
    customers, asked, told = np.random.default_rng(2).random((500, 2)), itertools.count(), []
    watch = Watch(cancelled=lambda: next(asked) >= patience, listener=told.append)
    found = place(customers, 6, watch=watch)
    assert next(asked) <= patience + 5
    assert len(set(found.served_by)) == 6
    assert found.weighted_distance == approx(distances(found.sites, customers, False).min(0).sum())
    assert told[-1].value == approx(found.weighted_distance)


@needs_shared
@pytest.mark.parametrize(
    ("count", "best"),
    [slow_if(count not in (5, 50), count, best) for count, best in WEBER_BEST.items()],
)
def test_the_best_known_values_for_p654_are_nearly_reached(count, best):
    table = np.loadtxt(SHARED / "benchmarks" / "weber" / "p654.txt")
    found = place(table[:, :2], count, table[:, 2])
    assert found.weighted_distance == approx(best, rel=0.001 if count <= 10 else 0.005)
