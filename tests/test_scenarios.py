"""The Scenarios sheet, and the three methods that use it."""

import pytest
from pytest import approx

from tests.helpers import assert_says, said, solve, tiny

HEAD = "[Scenarios]\nScenario,Sheet,Column,Where,Change by,Set to,Probability,Factor\n"
NODES = (
    "[Nodes]\nNode,Type,Currency,Status,Capacity,Segment\nLyon,Customer,,,,Retail\nGraz,Customer\n"
)
SEGMENTS = f"{NODES}North,Repair center\nSouth,Repair center,EUR\n"


def by_name(found, key):
    return {row["name"]: row[key] for row in found["scenarios"]}


@pytest.mark.parametrize(
    ("rule", "best"),
    [
        ("", 2350),
        ("Volumes,Returns,,1", 3700),
        ("Volumes,Returns,Node=Graz,-1", 1700),
        ("volumes,RETURNS,segment<>retail,-1", 1700),
        ('Volumes,Returns,"Node=Lyon, Graz; Returns<60",,0', 1700),
        ("Exchange rates,Rate,Currency=EUR,,1", 1600),
        ("Transport,Cost per distance,,-1", 1750),
        ("Settings,Max distance,,,300", 2500),
        ("Nodes,Status,Node=North,,closed", 2500),
        ("Nodes,Capacity,Type=Repair centre,,100", 3200),
        ("Nodes,Capacity,,0.5", 2350),
        ("Costs,Fixed cost,Currency=USD,1", 2500),
        ("Distances,Distance,Segment=Retail; To=North,-1", 2150),
    ],
)
def test_a_rule_changes_the_rows_that_it_matches(rule, best):
    found = solve(tiny(f"{SEGMENTS}{HEAD}One,{rule}"), "scenarios")
    assert by_name(found, "best_cost") == approx({"One": best})


def test_a_scenario_can_move_a_node():
    text = """[Nodes]\nNode,Type,X,Y\nLyon,Customer,0,0\nGraz,Customer,0,0\nNorth,Repair center,0,0
    [Costs]\nNode,Fixed cost\nNorth,1\n[Distances]\nFrom,To\n"""
    rules = "Moved,Nodes,X,Node=North,,-30\nMoved,Nodes,Y,Node=North,,40"
    assert by_name(solve(tiny(text + HEAD + rules), "scenarios"), "best_cost") == approx(
        {"Moved": 151}
    )


def test_factors_are_crossed_and_their_probabilities_multiply():
    rules = """Flat,,,,,,0.75,Volume
    Double,Volumes,Returns,,1,,0.25,Volume
    Firm,,,,,,,Euro
    Weak,Exchange rates,Rate,,-0.5,,,Euro"""
    found = solve(tiny(HEAD + rules), "scenarios")
    names = ["Flat, Firm", "Flat, Weak", "Double, Firm", "Double, Weak"]
    assert by_name(found, "probability") == approx(
        dict(zip(names, [0.375, 0.375, 0.125, 0.125], strict=True))
    )
    assert by_name(found, "best_cost") == approx(
        dict(zip(names, [2350, 1600, 3700, 2600], strict=True))
    )
    assert by_name(found, "regret") == approx(dict(zip(names, [0, 750, 0, 1100], strict=True)))


@pytest.mark.parametrize(
    ("rules", "cell", "words"),
    [
        ("A,Volumes,Returns,Node=North,1", "D2", "matches no row"),
        ('A,Volumes,Returns,"Node=Graz, Lyonn",1', "D2", 'Did you mean "Lyon"'),
        ("A,Volumes,Returns,Colour=Red,1", "D2", "not a column"),
        ("A,Volumes,Returns,Lyon,1", "D2", "not a condition"),
        ("A,Volums,Returns,,1", "B2", 'Did you mean "Volumes"'),
        ("A,Volumes,Retruns,,1", "C2", 'Did you mean "Returns"'),
        ("A,Settings,Model,,,service-parts", "C2", "cannot change"),
        ("A,Volumes,Returns,,1,5", "E2", "either"),
        ("A,Volumes,Returns", "E2", "either"),
        ("A,Volumes,Returns,,-2", "E2", "below -1"),
        ("A,Nodes,Status,,1", "E2", "not a number"),
        ("A,Volumes,Returns,,,-5", "F2", "cannot be negative"),
        ("A,Volumes,Factory share,,,30", "F2", "30%"),
        ("A,Nodes,Currency,Node=North,,JPY", "F2", "not on Exchange rates"),
        ("A,Costs,Fixed cost,Node=South,,$5", "F2", "another currency"),
        ("A,,,,,,0.5\nB,,,,,,0.4", "G2", "90%"),
        ("A,,,,,,0.5\nA,,,,,,0.4\nB", "G3", "two different"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cell(rules, cell, words):
    found = solve(tiny(HEAD + rules), "scenarios")
    assert found["status"] == "invalid"
    assert_says(found, f"Scenarios!{cell}:", words)


def test_a_bad_rule_only_warns_a_method_that_does_not_use_it():
    found = solve(tiny(f"{HEAD}A,Volumes,Returns,Node=North,1"))
    assert found["status"] == "optimal"
    assert_says(found, "Scenarios!D2", "matches no row", severity="warning")


def test_more_than_a_thousand_scenarios_are_refused():
    rules = "\n".join(f"L{level},,,,,,,F{factor}" for factor in range(10) for level in range(2))
    assert_says(solve(tiny(HEAD + rules), "robust"), "Scenarios!", "1,024 scenarios")


def test_an_impossible_scenario_stops_robust_but_not_scenarios():
    rows = tiny(f"{HEAD}Jam,Nodes,Capacity,Type=Repair center,,10\nCalm")
    found = solve(rows, "scenarios")
    assert (found["status"], by_name(found, "best_cost")) == (
        "optimal",
        {"Jam": None, "Calm": approx(2350)},
    )
    assert_says(found, "Nodes!E", "Jam", "130 short", severity="warning")
    for method in ("robust", "expected"):
        assert solve(rows, method)["status"] == "infeasible"
        assert_says(solve(rows, method), "Nodes!E", "Jam", "130 short")


def test_a_site_in_an_outage_is_still_paid_for():
    rules = "NorthOut,Nodes,Status,Node=North,,Closed\nSouthOut,Nodes,Status,Node=South,,Closed"
    found = solve(tiny(HEAD + rules), "robust")
    assert found["open"] == ["North", "South"]
    assert by_name(found, "cost") == approx({"NorthOut": 3500, "SouthOut": 3550})
    assert (found["max_regret"], found["total_cost"]) == approx((1200, 3200))


def test_scenarios_that_no_one_design_serves_are_explained():
    rules = "NorthOut,Nodes,Status,Node=North,,Closed\nSouthOut,Nodes,Status,Node=South,,Closed"
    found = solve(tiny(f"{HEAD}{rules}\n[Limits]\nMax open\n1"), "expected")
    assert found["status"] == "infeasible"
    assert_says(found, "Limits!A2", "A plan exists with 2")


@pytest.mark.parametrize("rule", ["Nodes,Status,Node=South,,Open", "Limits,Max open,,,1"])
def test_robust_refuses_a_change_to_what_a_design_may_be(rule):
    rows = tiny(f"{HEAD}A,{rule}\n[Limits]\nMax open\n2")
    assert_says(solve(rows, "robust"), "Scenarios!F2", "what a design may be")
    assert not said(solve(rows, "scenarios"))


def test_expected_gains_over_the_base_design():
    found = solve(tiny(f"{HEAD}Firm,,,,,,0.7\nWeak,Exchange rates,Rate,,-0.5,,0.3"), "expected")
    assert found["open"] == ["South"]
    assert (found["expected_cost"], found["base_expected_cost"]) == approx(
        (0.7 * 2500 + 0.3 * 1600, 2350)
    )


def test_a_design_that_cannot_carry_the_unchanged_inputs_has_no_total():
    nodes = f"{NODES}North,Repair center,,,100\nSouth,Repair center,EUR\n"
    found = solve(tiny(f"{nodes}{HEAD}Slump,Volumes,Returns,,-0.5"), "robust")
    assert (found["open"], found["total_cost"]) == (["North"], None)
    assert_says(found, "Nodes!E4", "shown for Slump", severity="warning")
