"""The map shows the right things in the right places."""

import itertools
import struct
import zlib

import numpy as np
import pytest
from pytest import approx

import xlrl
from tests.charts import charts_of
from tests.helpers import frames, tiny
from xlrl.files.render import render
from xlrl.report.layout import Chart, Text
from xlrl.report.map.drawing import draw_maps
from xlrl.report.map.scene import Places, Role, Scene
from xlrl.report.page_builder import PageBuilder

EUROPE = {"Madrid": (-3.7, 40.4), "Warsaw": (21.0, 52.2), "Leeds": (-1.5, 53.8)}
PACIFIC = {"Nagano": (138.2, 36.6), "Reno": (-119.8, 39.5), "Alice Springs": (133.9, -23.7)}
SOUTH = {"Córdoba": (-64.2, -31.4), "Brasília": (-47.9, -15.8), "Cusco": (-72.0, -13.5)}
WORLD = EUROPE | PACIFIC | SOUTH | {"Delhi": (77.2, 28.6), "Toledo": (-83.6, 41.0)}
# Chukotka lies on both sides of the date line.
BERING = {"West": (172.0, 67.0), "East": (-178.0, 67.3), "Fairbanks": (-147.7, 64.8)}


def page_of(points, roles=None, site_of=None, volumes=None, degrees=True, kinds=None, scenes=1):
    """Unless told otherwise, the first point serves all others."""
    east, north = np.array(list(points.values()), dtype=float).T
    count = len(points)
    roles = np.array([Role.SITE] + [Role.CUSTOMER] * (count - 1) if roles is None else roles)
    site_of = np.where(roles == Role.CUSTOMER, 0 if site_of is None else site_of, -1)
    kinds = np.where(roles == Role.CUSTOMER, "Shop", "Depot" if kinds is None else kinds)
    served = np.flatnonzero(site_of >= 0)
    volumes = np.ones(len(served)) if volumes is None else np.array(volumes, dtype=float)
    scene = Scene("Map", roles, site_of, served, site_of[served], volumes)
    builder = PageBuilder("Result", "Title", "Subtitle", (80, 2, 80) if scenes > 1 else (107,))
    places = Places(east, north, degrees, np.array(list(points), dtype=object), kinds)
    draw_maps(builder, places, [scene] * scenes, 400)
    return builder.page()


def drawn(points, **options):
    return charts_of(page_of(points, **options))[0]


def spots(chart, name):
    found = np.concatenate(
        [s.spots for s in chart.series if s.name == name and s.color != "FFFFFF"]
    )
    return found[~np.isnan(found)]


def lanes(chart):
    return [s for s in chart.series if s.name.endswith("units") and not np.isnan(s.y).all()]


def is_land(chart, spot):
    width, height = struct.unpack(">II", chart.picture[16:24])
    rows = zlib.decompressobj().decompress(chart.picture.partition(b"IDAT")[2])
    pixels = np.unpackbits(np.frombuffer(rows, np.uint8).reshape(height, -1)[:, 1:], axis=1)
    row, column = (1 - spot.imag / chart.y_range[1]) * height, spot.real / chart.x_range[1] * width
    return bool(pixels[int(row), int(column)])


def kilometers(a, b):
    (x1, y1), (x2, y2) = np.radians([a, b])
    return 6371 * np.arccos(np.sin(y1) * np.sin(y2) + np.cos(y1) * np.cos(y2) * np.cos(x1 - x2))


@pytest.mark.parametrize(
    ("towns", "sea"),
    [
        (EUROPE, (-5, 45.5)),
        (PACIFIC, (180, 10)),
        (SOUTH, (-75, -22)),
        (WORLD, (-35, 20)),
        (BERING, (-175, 60)),
        ({"Chicago": (-87.9, 41.8), "Duluth": (-92.3, 46.9)}, (-87.0, 43.5)),
    ],
)
def test_towns_are_on_land_and_a_ship_is_at_sea(towns, sea):
    chart = drawn(towns | {"Ship": sea})
    everywhere = [*spots(chart, "Depot"), *spots(chart, "Shop")]
    assert [is_land(chart, spot) for spot in everywhere] == [True] * len(towns) + [False]


@pytest.mark.parametrize("towns", [EUROPE, SOUTH, BERING])
def test_a_region_has_true_proportions_and_is_not_mirrored(towns):
    page = page_of(towns)
    (chart,) = charts_of(page)
    a, b, c = everywhere = [*spots(chart, "Depot"), *spots(chart, "Shop")]
    pairs = itertools.combinations(zip(everywhere, towns.values(), strict=True), 2)
    scales = [abs(p - q) / kilometers(here, there) for (p, here), (q, there) in pairs]
    assert scales == approx([scales[0]] * 3, rel=0.02)
    east, north = np.array(list(towns.values())).T
    p, q, r = np.unwrap(east, period=360) + 1j * north
    if towns is not BERING:
        assert np.sign(((b - a) / (c - a)).imag) == np.sign(((q - p) / (r - p)).imag)
    area = next(item.area for item in page.items if isinstance(item, Chart))
    width, height = 107 * 5.5 * chart.plot[0], (area.bottom - area.top + 1) * 15 * chart.plot[1]
    assert chart.x_range[1] / chart.y_range[1] == approx(width / height, rel=1e-3)


def test_four_states_meet_at_four_corners():
    corner = (-109.045, 37.0)
    chart = drawn({"Four Corners": corner, "Denver": (-105.0, 39.7), "Phoenix": (-112.1, 33.4)})
    assert np.abs(spots(chart, "States") - spots(chart, "Depot")).min() < 0.005 * chart.x_range[1]


def test_lines_go_the_short_way_round():
    pacific = drawn(PACIFIC)
    assert spots(pacific, "Depot")[0].real < spots(pacific, "Shop")[0].real
    ring = {str(east): (east, 10) for east in (150, -150, -100, -50, 0, 50, 100)}
    world = drawn(ring)
    path = np.concatenate([series.spots for series in lanes(world)])
    assert (np.nanmin(path.real), np.nanmax(path.real)) == approx(world.x_range, abs=1)


def test_x_and_y_have_one_scale_and_no_outlines():
    chart = drawn({"A": (5e6, 100), "B": (5e6 + 3, 100), "C": (5e6, 104)}, degrees=False)
    b, c = spots(chart, "Shop") - spots(chart, "Depot")
    assert c / b == approx(4j / 3, abs=0.01)
    assert chart.picture is None
    assert "Shores" not in [series.name for series in chart.series]


def test_more_volume_is_a_wider_line():
    chart = drawn({"A": (0, 0), "B": (1, 0), "C": (0, 1)}, volumes=[10, 10_000], degrees=False)
    widths = {series.spots[-1]: series.width for series in lanes(chart)}
    small, large = (widths[spot] for spot in spots(chart, "Shop"))
    assert large > 5 * small


@pytest.mark.parametrize("seed", range(8))
def test_names_cover_no_other_name_and_no_site(seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 70)
    where = random.normal(0, 1, (count, 2)) ** 3 * 10.0 ** random.integers(-4, 7)
    points = {f"Depot {n}" + "n" * random.integers(15): xy for n, xy in enumerate(where)}
    chart = drawn(points, roles=[Role.SITE] * count, degrees=False)
    # Cells hold thirds of a point. Calibri's letters at 9 points are about 4.5 wide.
    boxes = [
        (spot / 3, complex(4.4 * len(text), 11))
        for series in chart.series
        for spot, text in zip(series.spots, series.labels, strict=False)
    ]
    assert len(boxes) >= min(count, 10)
    sites = [(spot / 3, 6 + 6j) for spot in spots(chart, "Depot")]
    for (a, one), (b, other) in (
        *itertools.combinations(boxes, 2),
        *itertools.product(boxes, sites),
    ):
        room = (one + other) / 2
        assert abs((a - b).real) >= room.real or abs((a - b).imag) >= room.imag


@pytest.mark.parametrize("where", [(10, 50), (0, 90), (180, -90), (-180, 0)])
def test_a_network_on_one_spot_is_drawn(where):
    chart = drawn(
        {"A": where, "B": where, "C": where}, roles=[Role.SITE, Role.OPENS, Role.CUSTOMER]
    )
    a, b = spots(chart, "Depot")
    assert abs(a - b) > 30
    assert chart.legend == ["Shop", "Depot", "Opens"]


def test_ten_thousand_customers_stay_within_excels_limits_and_300_kb():
    random = np.random.default_rng(0)
    where = random.uniform((-10, 36), (30, 62), (10_200, 2))
    roles = np.r_[
        random.choice([Role.SITE, Role.OPENS], 199), Role.CLOSES, [Role.CUSTOMER] * 10_000
    ]
    options = {
        "roles": roles,
        "site_of": random.integers(199, size=len(roles)),
        "volumes": random.lognormal(3, 3, 10_000),
        "kinds": random.choice([f"Tier {n}" for n in range(12)], len(roles)),
    }
    points = {f"Node {n}": xy for n, xy in enumerate(where)}
    summary, both = (page_of(points, scenes=count, **options) for count in (1, 2))
    assert sum(len(render([page]).to_bytes()) for page in (summary, both)) < 300_000
    assert charts_of(summary)[0].count <= 255
    note = [item.text for item in summary.items if isinstance(item, Text)][-1]
    assert ("150 largest" in note, "share a dot" in note, "no room" in note) == (True,) * 3


NODES = """
[Nodes]
Node,Type,Status,Latitude,Longitude
Lyon,Customer,,45.8,4.8
Graz,Customer,,47.1,15.4
North,Repair center,,{}
South,Repair center,Existing,44.5,11.3
[Costs]
Node,Fixed cost
North,{}
South,{}
"""


def solved_pages(north="50.1,8.7", fixed=(1, 9000)):
    result = xlrl.solve(frames(tiny(NODES.format(north, *fixed))))
    return {page.name: page for page in result._report.pages}


def test_today_and_the_plan_stand_side_by_side_and_list_only_what_they_draw():
    today, plan = charts_of(solved_pages()["Result Map"])
    # South: 9000 + 100·6 + 50·2. North: 1 + 100·2 + 50·8.
    assert (today.title, plan.title) == ("Today: USD 9,700", "This plan: USD 601")
    assert list(spots(today, "Customer")) == list(spots(plan, "Customer"))
    assert spots(today, "Repair center")[0] == spots(plan, "Closes")[0]
    # Each of the 50 and 100 returns travels there and back.
    assert today.legend == ["≤ 100 units", "> 100 units", "Customer", "Repair center"]
    assert plan.legend == [*today.legend, "Opens", "Closes"]


def test_customers_take_the_color_of_their_site():
    _, plan = charts_of(solved_pages(fixed=(1, 1))["Result Map"])

    def colors(name, along):
        found = [s for s in plan.series if s.name == name and s.color != "FFFFFF"]
        return [s.color for s in sorted((s for s in found if s.y[0] > 0), key=along)]

    north, south = colors("Repair center", lambda series: -series.y[0])
    assert colors("Customer", lambda series: series.x[0]) == [north, south]
    assert north != south


def test_nodes_without_coordinates_are_counted_under_the_map():
    page = solved_pages(north=",", fixed=(1, 1))["Result Map"]
    assert "coordinates: 1 of 4 nodes" in [i.text for i in page.items if isinstance(i, Text)][-1]
    assert "Result Map" not in solved_pages(north=",")
