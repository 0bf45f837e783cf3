"""pareto, compromise and AHP."""

import itertools
import random

import pytest
from pytest import approx

import xlrl
from tests.helpers import assert_says, case, frames, said, sheets, solve

# One customer and four sites, each a point: (cost, emissions).
POINTS = {"A": (10, 100), "B": (20, 50), "C": (50, 0), "Weak": (20, 60), "Tied": (10, 120)}
GOALS = "[Objectives]\nObjective,Weight,Best,Worst\n"


def choice(objectives="Cost\nEmissions", more="", **settings):
    nodes = "\n".join(
        f"{name},Repair center,Here,{emissions}" for name, (_, emissions) in POINTS.items()
    )
    costs = "\n".join(f"{name},{cost}" for name, (cost, _) in POINTS.items())
    text = f"""[Settings]\nSetting,Value\nModel,repair-centers
    [Nodes]\nNode,Type,Site,Emissions\nHere,Customer\n{nodes}
    [Volumes]\nNode,Returns\nHere,1\n[Costs]\nNode,Fixed cost\n{costs}
    {GOALS}{objectives}\n{more}"""
    return sheets(text, **settings)


def test_a_front_has_only_efficient_points_each_once():
    assert [point["open"] for point in solve(choice(), "pareto")["points"]] == [["A"], ["B"], ["C"]]
    assert [p["open"] for p in solve(choice("Emissions\nCost"), "pareto")["points"]] == [
        ["C"],
        ["B"],
        ["A"],
    ]


def test_the_chosen_point_is_the_plan_and_has_a_marginal_price():
    result = xlrl.solve(frames(choice(Chosen_point=2)), method="pareto")
    assert (result.open, result.total_cost) == (["B"], approx(20))
    assert result.tables["points"]["Marginal price"].tolist()[1:] == approx([10 / 50, 30 / 50])
    assert_says(solve(choice(Chosen_point=9), "pareto"), "Settings!B3", "has 3", severity="warning")


@pytest.mark.parametrize("seed", range(3))
def test_a_stepped_front_is_that_of_all_assignments(seed):
    draw = random.Random(seed)
    sites = {f"S{n}": (draw.randint(5, 30), draw.randint(5, 30)) for n in range(3)}
    lanes = {
        (f"C{n}", s): (draw.randint(1, 15), draw.randint(1, 15)) for n in range(4) for s in sites
    }
    customers = sorted({customer for customer, _ in lanes})
    rows = sheets(
        f"[Settings]\nSetting,Value\nModel,repair-centers\n{GOALS}Cost\nEmissions",
        Sourcing="Single",
        Pareto_step=0.5,
        Gap=0,
    )
    rows["Nodes"] = [
        ["Node", "Type", "Emissions"],
        *([c, "Customer", None] for c in customers),
        *([s, "Repair center", e] for s, (_, e) in sites.items()),
    ]
    rows["Volumes"] = [["Node", "Returns"], *([c, 1] for c in customers)]
    rows["Costs"] = [["Node", "Fixed cost"], *([s, cost] for s, (cost, _) in sites.items())]
    rows["Distances"] = [
        ["From", "To", "Unit cost", "Emissions"],
        *([*ends, *both] for ends, both in lanes.items()),
    ]
    every = {
        tuple(
            sum(sites[s][k] for s in set(chosen))
            + 2 * sum(lanes[pair][k] for pair in zip(customers, chosen, strict=True))
            for k in (0, 1)
        )
        for chosen in itertools.product(sites, repeat=len(customers))
    }
    front = sorted(
        p for p in every if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in every)
    )
    assert [
        tuple(map(round, p["objectives"].values())) for p in solve(rows, "pareto")["points"]
    ] == front


def test_a_compromise_maximizes_the_lowest_weighted_membership():
    found = solve(choice("Cost,3\nEmissions,1"), "compromise")
    assert found["open"] == ["B"]
    assert found["weights"] == approx({"Cost": 0.75, "Emissions": 0.25})
    # "Weak" has the same λ of 1; the second phase prefers B.
    assert (found["lambda"], found["memberships"]) == (
        approx(1),
        approx({"Cost": 0.75, "Emissions": 0.5}),
    )


def test_a_plan_beyond_its_best_values_is_still_efficient():
    found = solve(choice("Cost,1,25,30\nEmissions,1,70,80"), "compromise")
    assert (found["open"], found["memberships"]) == (["B"], {"Cost": 1, "Emissions": 1})


@pytest.mark.parametrize(
    ("objectives", "status", "cell", "words"),
    [
        ("Cost,1,1,5\nEmissions,1", "infeasible", "D2", "best possible is 10"),
        ("Cost,1,,15\nEmissions,1,,40", "infeasible", "D3", "Cost at 15 and Emissions at 40"),
        ("Cost,1,9,5\nEmissions,1", "invalid", "C2", "swap"),
        ("Cost,1\nEmissions", "invalid", "B3", "no weight"),
        ("Cost", "invalid", "A2", "at least 2"),
        ("Cost\nTardiness", "invalid", "A3", "not a known objective"),
    ],
)
def test_objectives_that_cannot_be_used_are_named(objectives, status, cell, words):
    found = solve(choice(objectives), "compromise")
    assert found["status"] == status
    assert_says(found, f"Objectives!{cell}", words)


@pytest.mark.parametrize("judgement", ["Cost,Emissions,3", "Emissions,Cost,1/3"])
def test_weights_follow_from_comparisons_unless_typed(judgement):
    comparisons = f"[Comparisons]\nGroup,A,B,Judgement\nObjectives,{judgement}"
    assert solve(choice(more=comparisons), "compromise")["weights"] == approx(
        {"Cost": 0.75, "Emissions": 0.25}
    )
    typed = solve(choice("Cost,1\nEmissions,1", comparisons), "compromise")
    assert typed["weights"] == approx({"Cost": 0.5, "Emissions": 0.5})
    assert_says(typed, "Objectives!B2", "typed weights win", severity="warning")


def compared(*rows):
    network = case("collection-repair")
    for row in network["Nodes"][1:]:
        row[-1] = None
    return network | {"Comparisons": [["Group", "A", "B", "Judgement"], *map(list, rows)]}


def preference_per_unit(network, center):
    for row in network["Nodes"]:
        row[-2] = None if row is not network["Nodes"][0] else row[-2]
    network["Limits"] = [["Type", "Where", "Max open"], ["Repair center", f"Node<>{center}", 0]]
    returns = sum(row[1] for row in network["Volumes"][1:])
    return solve(network)["objectives"]["Preference"] / returns


def test_preferences_are_criteria_weights_times_priorities():
    network = compared(
        ("Criteria", "Skill", "Risk", 3),
        *(("Skill", "RC1", "RC2", 2), ("Skill", "RC2", "RC3", 2), ("Skill", "RC1", "RC3", 4)),
        # A pair may be left out.
        *(("Risk", "RC1", "RC2", 1), ("Risk", "RC3", "RC2", 3)),
    )
    assert preference_per_unit(network, "RC1") == approx(0.75 * 4 / 7 + 0.25 / 5)


def test_inconsistent_judgements_get_a_warning_that_names_the_worst():
    pairs = [("Cost", "Tardiness", 2), ("Cost", "Preference", 4), ("Tardiness", "Preference", 2)]
    pairs += [("Tardiness", "Utilization", 4), ("Preference", "Utilization", 2)]
    consistent, wrong = (
        solve(compared(*(("Objectives", *p) for p in [*pairs, ("Cost", "Utilization", last)])))
        for last in (8, "1/8")
    )
    assert not said(consistent, "warning")
    assert_says(wrong, "Comparisons!D7", "Cost against Utilization fits worst", severity="warning")


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([("Objectives", "Cost", "Tardiness", 46025)], "D2", "looks like a date"),
        ([("Objectives", "Cost", "Tardyness", 2)], "C2", 'Did you mean "Tardiness"'),
        ([("Skill", "RC1", "RC2", 2)], "A2", "nothing links RC3"),
        (
            [("Objectives", "Cost", "Tardiness", 2), ("Objectives", "Tardiness", "Cost", 2)],
            "D3",
            "already",
        ),
    ],
)
def test_comparisons_that_cannot_be_used(rows, cell, words):
    assert_says(solve(compared(*rows)), f"Comparisons!{cell}", words)
