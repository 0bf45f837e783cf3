"""Towns by name. Expected positions are from an atlas, to a tenth of a degree."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.helpers import frames, sheets, tiny
from xlrl.models import SCHEMAS
from xlrl.places import Found, Query, find_town, index, lookup, nearest_towns
from xlrl.report.layout import Table, Text
from xlrl.report.places import places_json, places_page
from xlrl.schema import custom
from xlrl.tables.checking.places import locate_places
from xlrl.tables.findings import Findings
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tables.reading.workbook import read_inputs


@pytest.mark.parametrize(
    ("typed", "latitude", "longitude"),
    [
        ("Cologne", 50.9, 7.0),
        ("KOELN", 50.9, 7.0),
        ("München||Deutschland", 48.1, 11.6),
        ("Lodz||POL", 51.8, 19.5),
        ("İZMİR||Türkiye", 38.4, 27.1),
        ("北京", 39.9, 116.4),
        ("Praha||Czech Republic", 50.1, 14.4),
        ("Den Haag||Holland", 52.1, 4.3),
        ("Saint Louis|Missouri", 38.6, -90.2),
        ("St Petersburg|FL|U.S.A.", 27.8, -82.7),
        ("Ft. Worth", 32.7, -97.3),
        ("Springfield, IL", 39.8, -89.6),
        ("Springfield (Massachusetts), USA", 42.1, -72.6),
        ("Salem, MA", 42.5, -70.9),
        ("Salem OR", 44.9, -123.0),
        ("Haifa, IL", 32.8, 35.0),
        ("Athens, Georgia", 34.0, -83.4),
        ("Tbilisi, Georgia", 41.7, 44.8),
        ("Lyon, France", 45.7, 4.8),
        ("Washington, D.C.", 38.9, -77.0),
        ("Frankfurt", 50.1, 8.7),
        ("Frankfurt (Oder)", 52.3, 14.6),
        ("London|ON", 43.0, -81.2),
        ("Perth, WA", -32.0, 115.9),
        ("Perth||Scotland", 56.4, -3.4),
        ("Birmingham||UK", 52.5, -1.9),
        ("Aurangabad|Bihar|India", 24.8, 84.4),
        ("Ponce|PR|US", 18.0, -66.6),
        ("Windhoek||NA", -22.6, 17.1),
    ],
)
def test_a_town_is_found_as_people_write_it(typed, latitude, longitude):
    found = find_town(Query(*typed.split("|")))
    assert (found.town.latitude, found.town.longitude) == approx((latitude, longitude), abs=0.12)
    assert not found.unchecked


def test_large_towns_are_found_again_by_what_the_result_calls_them():
    for town in map(index.world().town, range(0, 10_000, 10)):
        found = find_town(Query(town.name, town.state, town.country))
        assert isinstance(found, Found), town
        assert found.town.country == town.country
        assert not town.state or found.town.state == town.state


def test_a_point_is_named_after_its_city_or_else_the_nearest_town():
    towns = nearest_towns([48.85, 78.3, -16.5], [2.33, 15.0, -179.99])
    assert [town.name for town in towns[:2]] == ["Paris", "Longyearbyen"]
    assert towns[2].country == "Fiji"
    assert towns[2].longitude > 0


def located(nodes, distances="", columns="City,State,Country", **settings):
    """The inputs and what was said, for nodes beside a repair center at given coordinates."""
    if "Repair center" not in nodes:
        nodes += "\nWorks,Repair center" + "," * columns.count(",") + ",,47,8"
    customers = [line.split(",")[0].strip() for line in nodes.splitlines() if ",Customer" in line]
    text = f"[Nodes]\nNode,Type,{columns},Latitude,Longitude\n{nodes}\n[Volumes]\nNode,Returns\n"
    text += "".join(f"{name},1\n" for name in customers)
    rows = tiny(
        f"{text}[Distances]\nFrom,To,Distance\n{distances}", Locate_places="Yes", **settings
    )
    del rows["Costs"]
    inputs = read_inputs(grids_from_frames(frames(rows)), SCHEMAS)
    findings = Findings(problem for problem in inputs.problems if "no costs" not in problem.message)
    if not inputs.places:
        inputs = locate_places(inputs, findings)
    return inputs, [f"{p.severity} {p}" for p in dict.fromkeys(findings.problems)]


def towns_of(inputs):
    return {place.node: place.name for place in inputs.places}


def test_city_comes_before_site_and_site_before_name_and_coordinates_before_all():
    inputs, said = located(
        """Paris,Customer,Graz,Lyon
        Madrid,Customer,,Vienna
        Berlin,Customer
        Rome,Customer,,,1,2
        Oslo,Customer,,Rome
        Shop,Customer,,Yard
        Yard,Customer,Hamburg""",
        columns="City,Site",
    )
    assert not said
    assert towns_of(inputs) == {
        "Paris": "Graz",
        "Madrid": "Vienna",
        "Berlin": "Berlin",
        "Shop": "Hamburg",
        "Yard": "Hamburg",
    }
    expected = [47.1, 48.2, 52.5, 1, np.nan, 53.6, 53.6, 47]
    assert inputs["Nodes"]["Latitude"] == approx(expected, abs=0.1, nan_ok=True)


def test_nothing_is_looked_up_without_the_setting_or_on_a_flat_map():
    flat = "[Nodes]\nNode,Type,X,Y\nLyon,Customer\nGraz,Customer,1,2\nNorth,Repair center,0,0"
    for rows in (tiny(), tiny(flat, Locate_places="Yes")):
        inputs = read_inputs(grids_from_frames(frames(rows)), SCHEMAS)
        assert locate_places(inputs, Findings()) is inputs
        assert not inputs["Nodes"].filled("Latitude").any()


@pytest.mark.parametrize(
    ("row", "start", "words"),
    [
        ("A,Customer,Dusseldrof", "error Nodes!C2", 'Did you mean "Düsseldorf'),
        ("A,Customer,Filladelfia,,US", "error Nodes!C2", 'Did you mean "Philadelphia'),
        ("Lyon depot,Customer", "error Nodes!A2", 'Did you mean "Lyon'),
        ("A,Customer,Graz,,Germany", "error Nodes!C2", "Austria"),
        ("A,Customer,Chicago,TX", "error Nodes!C2", "Illinois"),
        ('A,Customer,"Lyon, France",,Spain', "error Nodes!C2", "No town"),
        ("A,Customer,Lyon,,Frnace", "error Nodes!E2", 'Did you mean "France"'),
        ("A,Customer,Chicago,Illinios,USA", "error Nodes!D2", 'Did you mean "Illinois"'),
        ("A,Customer,-", "error Nodes!C2", "No town"),
        ("A,Customer,Springfield,,US", "warning Nodes!C2", "also Springfield, Massachusetts"),
        ("A,Customer,Newport,Shropshire,UK", "warning Nodes!C2", '"Shropshire" could not be'),
        ('A,Customer,"Paris, Texs"', "warning Nodes!C2", '"Texs" could not be checked'),
        ("A,Customer,Paris,OH", "warning Nodes!C2", "Saint Paris"),
        ("West,Customer", "warning Nodes!A2", "by chance"),
    ],
)
def test_what_is_not_found_or_not_sure_is_said_at_its_cell(row, start, words):
    [line] = located(row)[1]
    assert line.startswith(start)
    assert words in line


def test_a_state_that_cannot_be_checked_is_passed_only_where_it_cannot_matter():
    inputs, said = located("A,Customer,Toulouse,Haute-Garonne,France")
    assert (towns_of(inputs), said) == ({"A": "Toulouse"}, [])


def test_the_largest_namesake_is_doubted_when_another_is_among_the_other_nodes():
    texas = "Dallas,Customer\nHouston,Customer\nParis,Customer\nAustin,Repair center"
    [line] = located(texas)[1]
    assert line.startswith("warning Nodes!A4")
    assert "unlike Paris, Texas" in line


LABELS = "Lyon,Customer\nGraz,Customer\nAlder,Repair center\nNorth,Repair center"
LANES = "Lyon,Alder,1\nGraz,Alder,2\nNorth,Lyon,3"


def test_nodes_with_all_their_lanes_on_distances_need_no_match_and_get_none_by_chance():
    inputs, said = located(LABELS, LANES + "\nGraz,North,4")
    assert (list(towns_of(inputs)), said) == (["Lyon", "Graz"], [])


def test_a_label_gains_no_lane_from_a_village_of_its_name():
    inputs, [line] = located(LABELS, LANES)
    assert "North" not in towns_of(inputs)
    assert line.startswith("warning Nodes!A5")
    assert "none with Graz" in line


def test_lanes_of_a_site_count_for_its_nodes():
    nodes = "Lyon,Customer\nGraz,Customer\nShop,Repair center,Alder"
    assert not located(nodes, "Lyon,Alder,1\nGraz,Alder,2", columns="Site")[1]


def test_a_table_of_lanes_does_not_gain_more_in_silence():
    nodes = "Lyon,Customer\nGraz,Customer\nMunich,Repair center\nMilan,Repair center"
    [line] = located(nodes, "Lyon,Munich,1\nGraz,Munich,2\nLyon,Milan,3")[1]
    assert line.startswith("warning Settings!")
    assert "Graz to Milan" in line


def test_a_few_corrected_lanes_leave_the_rest_to_the_towns():
    nodes = "Dover,Customer,,,UK\nLyon,Customer\nCalais,Repair center,,,FR\nMilan,Repair center"
    inputs, said = located(nodes, "Dover,Calais,50")
    assert (len(inputs.places), said) == (4, [])
    [line] = located(nodes.replace("Dover,Customer,", "Dover,Customer,Dovvr"), "Dover,Calais,5")[1]
    assert line.startswith("error Nodes!C2")


def test_a_leg_of_the_planners_own_is_not_lost_in_silence():
    rows = sheets(
        """[Settings]
        Setting,Value
        Model,custom
        Locate places,Yes
        [Nodes]
        Node,Type
        Alder,Shop
        Lyon,Depot
        Graz,Sorter
        [Volumes]
        Node,Returns
        Alder,1
        [Distances]
        From,To,Distance
        Alder,Lyon,1
        Lyon,Graz,2
        [Transport]
        Leg,Cost per distance
        Shop to Depot,1
        Depot to Sorter,1
        Shop to Sorter,1"""
    )
    inputs = read_inputs(grids_from_frames(frames(rows)), {"custom": custom.SCHEMA})
    findings = Findings(inputs.problems)
    locate_places(inputs, findings)
    assert any(p.cell == "A2" and "none with Graz" in p.message for p in findings.problems)


def test_the_result_lists_each_match_with_the_credit():
    inputs, _ = located('Store,Customer,"Springfield, IL"')
    position = {"latitude": approx(39.8, abs=0.1), "longitude": approx(-89.6, abs=0.1)}
    place = {"node": "Store", "name": "Springfield", "country": "United States", **position}
    assert json.loads(json.dumps(places_json(inputs))) == {"places": [place]}
    assert places_json(replace(inputs, places=())) == {}
    page = places_page(inputs)
    [table] = [item for item in page.items if isinstance(item, Table)]
    assert page.name == "Result Places"
    assert table.rows[0][:4] == ["Store", "Springfield, IL", "Springfield", "Illinois"]
    assert any("GeoNames" in i.text and "CC BY" in i.text for i in page.items if type(i) is Text)


def test_a_workbook_with_coordinates_never_loads_the_towns(monkeypatch):
    monkeypatch.setattr(lookup, "world", pytest.fail)
    inputs, said = located("Lyon,Customer,Lyon,,France,45,5")
    assert (inputs.places, said) == ((), [])


@pytest.fixture
def source(tmp_path):
    town = {"geonameid": 1, "name": "Köln", "alternatenames": ["Cologne"], "population": 9}
    town |= {"latitude": 50.9, "longitude": 6.9, "countrycode": "DE", "admin1code": "07"}
    path = tmp_path / "cities.json"
    path.write_text(json.dumps({"1": town}), encoding="utf-8")
    return path


@pytest.fixture
def builds(monkeypatch):
    made, build = [], index._build
    monkeypatch.setattr(index, "_build", lambda source: made.append(source) or build(source))
    return made


def latitude(source, folder, release="1"):
    return index.open_index(source, release, folder).called("cologne")[0].latitude


def test_the_index_is_built_once_for_each_release_however_many_ask(source, builds, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(latitude, [source] * 8, [tmp_path / "own"] * 8)) == {50.9}
    assert len(builds) == 1
    source.write_text(source.read_text().replace("50.9", "51.9"))
    assert latitude(source, tmp_path / "own", release="2") == 51.9


def test_a_damaged_index_is_built_again(source, builds, tmp_path):
    latitude(source, tmp_path)
    saved = tmp_path / "places.npz"
    whole = saved.read_bytes()
    moved = whole.replace(np.float64(50.9).tobytes(), np.float64(10).tobytes())
    for count, damaged in enumerate((b"", b"junk", whole[:-40], moved), 2):
        saved.write_bytes(damaged)
        assert [latitude(source, tmp_path), latitude(source, tmp_path)] == [50.9, 50.9]
        assert len(builds) == count


def test_towns_are_found_where_the_index_cannot_be_saved(source, tmp_path):
    assert latitude(source, source / "not a folder") == 50.9
    (tmp_path / "places.npz").mkdir()
    assert latitude(source, tmp_path) == 50.9
    assert not list(tmp_path.glob("*.tmp"))
