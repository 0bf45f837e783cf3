"""xlrl against an independent formulation, enumeration, and itself without fast paths."""

import itertools
import math

import pandas as pd
import pytest

import xlrl
from benchmarks.plain import Plain, Tables
from tests.custom_twins import twins
from tests.helpers import MODELS, WORKBOOKS, slow_if
from tests.random_networks import random_network, with_setting
from xlrl.solving.formulation.formulation import Formulation

FAST_MODELS = ["repair-centers", "forward-reverse", "service-parts"]


def cost_of(frames, method=None, key="total_cost"):
    """Infinite if there is no plan, which must then have a cause with a cell."""
    found = xlrl.solve(frames, method=method).to_dict()
    if found["status"] == "infeasible":
        causes = [p for p in found["problems"] if p["severity"] == "error"]
        assert causes
        assert all(p["cell"] and "not found in time" not in p["message"] for p in causes), causes
        return math.inf
    assert found["status"] == "optimal"
    assert found["bound"] <= found[key] + 1e-6
    return found[key]


@pytest.mark.parametrize("seed", [slow_if(seed >= 4, seed) for seed in range(14)])
@pytest.mark.parametrize("model", MODELS)
def test_the_optimum_is_that_of_a_plain_formulation(model, seed):
    frames = random_network(model, seed)
    expected = pytest.approx(Plain(frames).solve(), rel=1e-6)
    assert cost_of(frames) == expected
    assert cost_of(with_setting(frames, "Fast paths", "No")) == expected


@pytest.mark.parametrize("seed", [slow_if(seed >= 4, seed) for seed in range(16)])
@pytest.mark.parametrize("model", MODELS)
def test_site_economics_mixed_at_random_give_a_plain_formulations_costs(model, seed):
    frames = random_network(model, seed, economics=True, periods=seed % 3)
    expected = pytest.approx(Plain(frames).solve(), rel=1e-6)
    assert cost_of(with_setting(frames, "Fast paths", "Yes" if seed % 4 else "No")) == expected
    # The plain formulation always waives these for today; xlrl only if today cannot meet them.
    frames = {
        sheet: frame.drop(columns="Min throughput", errors="ignore")
        for sheet, frame in frames.items()
        if sheet != "Service"
    }
    if frames["Nodes"]["Status"].isin(["Existing", "Open"]).any():
        today = Plain(frames, today=True).solve()
        assert cost_of(frames, "evaluate") == pytest.approx(today, rel=1e-6)


@pytest.mark.parametrize("seed", [slow_if(seed >= 5, seed) for seed in range(15)])
@pytest.mark.parametrize("model", ["repair-centers", "forward-reverse"])
def test_custom_costs_the_same_as_the_model_that_it_imitates(model, seed):
    original, twin = twins(random_network(model, seed, economics=seed % 2 == 1))
    assert cost_of(twin) == pytest.approx(cost_of(original), rel=1e-6)


@pytest.mark.parametrize("seed", [slow_if(seed >= 3, seed) for seed in range(8)])
@pytest.mark.parametrize("model", FAST_MODELS)
def test_fast_paths_agree_with_the_formulation_on_larger_networks(model, seed):
    frames = random_network(model, seed, sites=9, customers=20, Sourcing="Split")
    assert cost_of(frames) == pytest.approx(
        cost_of(with_setting(frames, "Fast paths", "No")), rel=1e-6
    )


@pytest.mark.parametrize("seed", [slow_if(seed >= 1, seed) for seed in range(8)])
@pytest.mark.parametrize("method", ["sweep", "alternatives"])
@pytest.mark.parametrize("model", ["repair-centers", "forward-reverse"])
def test_questions_that_build_on_each_other_agree_with_the_formulation(
    model, method, seed, monkeypatch
):
    """The tree is searched to its end, as on a large network."""
    monkeypatch.setattr("xlrl.solving.paths.location.branching._FEW_ROUTES", 0)
    frames = random_network(model, seed, sites=7, customers=15, Sourcing="Split")

    def costs(fast):
        found = xlrl.solve(with_setting(frames, "Fast paths", fast), method=method).to_dict()
        rows = found.get("counts") or found.get("alternatives") or []
        assert all(row["proven"] for row in rows)
        return {row.get("count") or row["node"]: row["cost"] or math.inf for row in rows}

    assert costs("Yes") == pytest.approx(costs("No"), rel=1e-6)


@pytest.mark.parametrize(
    ("model", "method"),
    [
        *((model, "optimize") for model in FAST_MODELS),
        ("service-parts", "robust"),
        ("service-parts", "expected"),
    ],
)
def test_templates_take_a_fast_path_unless_told_not_to(model, method, monkeypatch):
    written = []
    original = Formulation.__init__
    monkeypatch.setattr(Formulation, "__init__", lambda *a, **k: written.append(original(*a, **k)))
    frames = xlrl.read(WORKBOOKS / f"{model}.xlsx")
    assert xlrl.solve(frames, method=method).status == "optimal"
    assert not written
    xlrl.solve(with_setting(frames, "Fast paths", "No"))
    assert written


@pytest.mark.parametrize("seed", range(12))
def test_single_sourcing_agrees_with_trying_every_assignment(seed):
    frames = random_network("repair-centers", seed, customers=3, Sourcing="Single")
    frames.pop("Limits", None)
    frames.pop("Capacities", None)
    data = Tables(frames)
    centers, needs = data.typed("Repair center"), data.volumes("Returns")

    def unit_cost(customer, center, row):
        if not data.near((customer, center), (center, customer)):
            return math.inf
        factory = min(
            data.cost(f, "Unit cost") + data.trip("Factory", center, f)
            for f in data.typed("Factory")
        )
        return (
            data.cost(center, "Unit cost")
            + data.trip("Customer", customer, center)
            + row["Factory share"] * factory
        )

    def site_cost(center, load):
        status, fixed = data.nodes[center]["Status"], data.cost(center, "Fixed cost")
        if load > data.nodes[center].get("Capacity", math.inf):
            return math.inf
        return (
            fixed
            if load or status == "Open"
            else min(fixed, data.cost(center, "Closing cost") * (status == "Existing"))
        )

    best = math.inf
    for choice in itertools.product(centers, repeat=len(needs)):
        served = list(zip(needs, choice, strict=True))
        flows = sum(
            volume * unit_cost(node, center, row) for (node, _, volume, row), center in served
        )
        best = min(
            best,
            flows
            + sum(site_cost(c, sum(n[2] for n, chosen in served if chosen == c)) for c in centers),
        )
    assert cost_of(frames) == pytest.approx(best, rel=1e-6)


def with_scenarios(frames, column):
    """The frames with a Scenarios sheet, and each scenario's frames made by hand."""
    rows = [
        ("Calm", None, None, None, None, 0.5),
        ("Boom", "Volumes", column, "Product=A", 0.4, 0.3),
        ("Dear", "Exchange rates", "Rate", None, 1.0, 0.2),
    ]
    sheet = pd.DataFrame(
        rows, columns=["Scenario", "Sheet", "Column", "Where", "Change by", "Probability"]
    )
    volumes = frames["Volumes"]
    boom = volumes.assign(**{column: volumes[column] * (1 + 0.4 * (volumes["Product"] == "A"))})
    dear = frames["Exchange rates"].assign(Rate=2.4)
    return frames | {"Scenarios": sheet}, [
        frames,
        frames | {"Volumes": boom},
        frames | {"Exchange rates": dear},
    ]


@pytest.mark.parametrize("seed", [slow_if(seed >= 2, seed) for seed in range(4)])
@pytest.mark.parametrize("model", [*FAST_MODELS, "collection-repair"])
def test_robust_and_expected_agree_with_enumerating_all_designs(model, seed):
    base = random_network(model, seed, sites=4 if model == "repair-centers" else 2, customers=3)
    frames, cases = with_scenarios(base, "Faulty" if model == "service-parts" else "Returns")
    sites = list(Plain(base).open)
    forced = {site for site in sites if Tables(base).nodes[site]["Status"] == "Open"}
    designs = [
        set(d)
        for n in range(len(sites) + 1)
        for d in itertools.combinations(sites, n)
        if forced <= set(d)
    ]
    costs = pd.DataFrame([[Plain(one, design).solve() for one in cases] for design in designs])
    regret = (costs - costs.min()).fillna(math.inf).max(axis=1).min()
    for variant in (frames, with_setting(frames, "Fast paths", "No")):
        assert cost_of(variant, "robust", "max_regret") == pytest.approx(regret, abs=0.01)
        assert cost_of(variant, "expected", "expected_cost") == pytest.approx(
            (costs @ [0.5, 0.3, 0.2]).min(), rel=1e-6
        )


@pytest.mark.parametrize("seed", [slow_if(seed >= 1, seed) for seed in range(2)])
@pytest.mark.parametrize("model", FAST_MODELS)
def test_fast_paths_hedge_as_the_formulation_does(model, seed):
    base = random_network(model, seed, sites=6, customers=10, Sourcing="Split")
    frames, _ = with_scenarios(base, "Faulty" if model == "service-parts" else "Returns")
    slow = with_setting(frames, "Fast paths", "No")
    for method, key in (("robust", "max_regret"), ("expected", "expected_cost")):
        assert cost_of(frames, method, key) == pytest.approx(cost_of(slow, method, key), abs=0.02)


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("model", ["repair-centers", "forward-reverse"])
def test_the_lagrangian_bounds_enclose_the_optimum(model, seed):
    frames = random_network(model, seed)
    optimum, found = Plain(frames).solve(), xlrl.solve(frames, method="lagrangian").to_dict()
    if optimum == math.inf:
        assert found["status"] == "infeasible"
    else:
        assert max(step["bound"] for step in found["iterations"]) <= optimum * (1 + 1e-7)
        assert found["total_cost"] >= optimum * (1 - 1e-7)
