"""The sheets and columns of format 2, and the workbooks that were saved before it."""

import pytest

from tests.helpers import frames, tiny
from xlrl.tables.findings import Findings
from xlrl.tables.fingerprint import fingerprint
from xlrl.tables.reading.dataframes import grids_from_frames
from xlrl.tables.scenarios.scenario_set import read_scenarios
from xlrl.tasks.request import Request

SIZES = "[Sizes]\nNode,Size,Capacity\nNorth,Small,10\nNorth,Large,500\n"
PERIODS = "[Periods]\nPeriod,Growth\n2027\n2028,0.1\n"
OPENING = "[Costs]\nNode,Fixed cost,Unit cost,Opening cost\nNorth,1000,5,70\nSouth,600,2,70\n"


def read(text="", **settings):
    return Request.read(grids_from_frames(frames(tiny(text, **settings)))).inputs


def nodes(titles, north):
    return (
        f"[Nodes]\nNode,Type,Currency,{titles}\nLyon,Customer\nGraz,Customer\n"
        f"North,Repair center,,{north}\nSouth,Repair center,EUR\n"
    )


def test_format_1_reads_nothing_newer_and_says_so():
    old, new = read(SIZES + OPENING, Format=1), read(SIZES + OPENING, Format=2)
    assert fingerprint(old) == fingerprint(read()) != fingerprint(new)
    assert {(p.severity, p.sheet, p.cell) for p in old.problems} == {
        ("warning", "Sizes", "A1"),
        ("warning", "Costs", "D1"),
    }
    assert all("set Format to 2" in problem.message for problem in old.problems)
    assert (len(new["Sizes"]), new.problems) == (2, ())


@pytest.mark.parametrize(
    "own",
    [
        "[Sizes]\nBox,Width\nS,20",
        "[Service]\nTechnician,Share\nAnna,0.5",
        "[Sources]\nTitle,Range\nAtlas,wide",
        "[Volumes]\nNode,Returns,Period\nLyon,100,FY26\nGraz,50,FY26",
        nodes("City,State", "Lille,Nord"),
    ],
)
def test_a_newer_name_alone_leaves_the_planners_own_alone(own):
    inputs = read(own)
    assert (fingerprint(inputs), inputs.problems) == (fingerprint(read()), ())


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (SIZES + nodes("Status", "Existing"), "Nodes!A4", "Small and Large"),
        (SIZES + nodes("Status,Current size", "Open,Smal"), "Nodes!E4", 'mean "Small"'),
        (SIZES + nodes("Current size", "Small"), "Nodes!D4", "not open today"),
        ("[Sizes]\nNode,Size\nLyon,Big", "Sizes!A2", "has no sizes"),
        ("[Service]\nShare,Average\n0.9,100", "Service!A2", "Fill in Within"),
        ("[Service]\nWhere,Within\nNode=Lyon", "Service!B2", "Within or Average"),
        ("[Periods]\nPeriod,Growth\n2027,-1", "Periods!B2", "above -100%"),
        (PERIODS + nodes("Not before", "2030"), "Nodes!D4", "not on Periods"),
        (
            PERIODS + "[Exchange rates]\nCurrency,Rate,Period\nEUR,2,2028",
            "Exchange rates!C2",
            "2027",
        ),
        ("[Transport]\nLeg,Up to,Cost per unit\nAll,5,1\nAll,,2\nAll,5,3", "Transport!C4", "A2"),
        ("[Volumes]\nNode,Returns,Served by\nLyon,1,Nort", "Volumes!C2", 'mean "North"'),
    ],
)
def test_what_cannot_hold_is_reported_at_its_cell(text, place, words):
    said = [str(problem) for problem in read(text).problems]
    assert any(line.startswith(place) and words in line for line in said), said


def test_a_sites_fixed_cost_may_differ_by_period():
    costs = "[Costs]\nNode,Period,Fixed cost\nNorth,,1\nNorth,2028,2\nSouth,,1"
    inputs = read(PERIODS + costs, Period=2028)
    assert (len(inputs["Costs"]), inputs.settings["Period"], inputs.problems) == (3, "2028", ())


def test_scenarios_change_bands_sizes_and_settings():
    inputs = read(
        SIZES + "[Transport]\nLeg,Up to,Cost per unit\nAll,100,1\nAll,,2\n"
        "[Scenarios]\nScenario,Sheet,Column,Where,Change by,Set to\nA,Transport,Up to,,0.5\n"
        "A,Sizes,Capacity,Size=Small; Type=Repair center,,20\nA,Settings,Carbon price,,,3"
    )
    (scenario,) = read_scenarios(inputs, Findings())
    changed = scenario.apply(inputs)
    assert (changed["Transport"]["Up to"][0], changed.settings["Carbon price"]) == (150, 3)
    assert list(changed["Sizes"]["Capacity"]) == [20, 500]


def test_a_scenario_moves_a_site_to_another_city():
    inputs = read(
        "[Nodes]\nNode,Type,City\nLyon,Customer\nGraz,Customer\nNorth,Repair center,Hamburg\n"
        "South,Repair center,Rome\n[Distances]\nFrom,To\n"
        "[Scenarios]\nScenario,Sheet,Column,Where,Set to\nA,Nodes,City,Node=North,Oslo",
        Locate_places="Yes",
    )
    (scenario,) = read_scenarios(inputs, Findings())
    latitudes = [found["Nodes"]["Latitude"][2] for found in (inputs, scenario.apply(inputs))]
    assert latitudes == pytest.approx([53.55, 59.91], abs=0.1)
