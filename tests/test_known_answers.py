"""Optima from the papers, from public collections, and from independent formulations."""

import pytest
from pytest import approx

from benchmarks import instances
from tests.helpers import SHARED, WORKBOOKS, case, needs_shared, slow_if, solve, write

ASIA = (
    "Bangkok DC; Hong Kong DC; Manila Country DC; Seoul DC; Singapore DC; Sydney DC; Taipei "
    "Country DC; Tokyo DC"
)


@pytest.mark.parametrize(
    ("name", "method", "key", "value", "opened"),
    [
        ("chen-matrices", "optimize", "total_cost", 425_000, "Center 2; Center 3"),
        ("chen-matrices", "icmp", "total_cost", 425_000, "Center 2; Center 3"),
        ("chen-totals", "optimize", "total_cost", 615_500, "Center 2; Center 3; Center 4"),
        ("chen-totals", "icmp", "total_cost", 615_500, None),
        ("ko", "optimize", "total_cost", 380_493.51, "R3; W3"),
        ("ko", "lagrangian", "total_cost", 380_493.51, "R3; W3"),
        ("ko-published", "evaluate", "total_cost", 384_767.81, None),
        ("ashayeri", "optimize", "total_cost", 61_198_931.82, "CC1; CC2; CC3; CC4; RC1; RC2"),
        ("repair-centers", "optimize", "total_cost", 475_029.24, "RC10; RC2; RC5"),
        ("repair-centers", "optimize", "baseline_cost", 532_105.94, None),
        ("repair-centers", "evaluate", "total_cost", 532_105.94, None),
        ("repair-centers", "robust", "max_regret", 6538.47, "RC10; RC2; RC5; RC9"),
        ("repair-centers", "expected", "expected_cost", 541_140.19, None),
        ("forward-reverse", "optimize", "total_cost", 798_905.88, "R3; R4; W3; W4"),
        ("forward-reverse", "robust", "max_regret", 4192.03, "R2; R3; R4; W3; W4"),
        ("forward-reverse", "expected", "expected_cost", 746_250.92, None),
        ("forward-reverse-large", "optimize", "total_cost", 15_459_129.11, None),
        ("repair-capacity", "optimize", "total_cost", 112_076.92, "RC2; RC3; RC4; RC5"),
        ("collection-repair", "optimize", "total_cost", 3_999_369.67, "CC1; CC3; RC1; RC2"),
        ("service-parts-small", "optimize", "total_cost", 60_892_786.28, ASIA),
        ("service-parts-small", "evaluate", "total_cost", 80_698_803.77, None),
        ("service-parts-small", "robust", "max_regret", 11_735.51, ASIA),
        ("service-parts-small", "expected", "expected_cost", 68_364_986.16, None),
        ("economics-sizes", "optimize", "total_cost", 257_644.19, None),
        ("economics-minimum", "optimize", "total_cost", 262_831.17, None),
        ("economics-unserved", "optimize", "total_cost", 248_018.05, None),
        ("economics-service", "optimize", "total_cost", 270_406.55, None),
        ("economics-bands", "optimize", "total_cost", 287_767.76, None),
        ("custom-batteries", "optimize", "total_cost", 103_381.87, None),
        ("custom-sizes", "optimize", "total_cost", 109_065.62, None),
    ],
)
def test_known_optimum(name, method, key, value, opened):
    found = solve(case(name), method)
    assert found["status"] == "optimal"
    assert found[key] == approx(value, rel=1e-5)
    assert sum(found["costs"].values()) == approx(found["total_cost"])
    assert opened is None or found["open"] == opened.split("; ")


@pytest.mark.parametrize(
    ("name", "first", "last"),
    [
        pytest.param(
            "ashayeri-least-late",
            (61_198_931.82, 3_450_537.33),
            (68_891_111.10, 3_426_533.50),
            marks=pytest.mark.slow,
        ),
        ("repair-centers", (475_029.24, 11_433.63), (524_503.07, 9456.74)),
        ("repair-capacity", (112_076.92, 2593.86), (128_712.59, 308.83)),
    ],
)
def test_known_ends_of_a_pareto_front(name, first, last):
    points = solve(case(name, Pareto_points=2), "pareto")["points"]
    ends = [tuple(point["objectives"].values())[:2] for point in points]
    assert ends == [approx(first, rel=1e-4), approx(last, rel=1e-4)]


@pytest.mark.parametrize(
    ("name", "level", "cost"),
    [
        ("ashayeri", 1.785714, 61_198_931.82),
        pytest.param("ashayeri-equal-weights", 3.760315, 62_553_839.27, marks=pytest.mark.slow),
        pytest.param("collection-repair", 1.579708, 4_108_230.76, marks=pytest.mark.slow),
    ],
)
def test_known_compromise(name, level, cost):
    found = solve(case(name), "compromise")
    assert (found["status"], found["lambda"], found["total_cost"]) == (
        "optimal",
        approx(level, rel=1e-5),
        approx(cost, rel=1e-5),
    )


def test_lagrangian_comes_within_half_a_percent_on_a_large_network():
    found = solve(case("forward-reverse-large"), "lagrangian")
    assert found["bound"] <= 15_459_129.12 <= found["total_cost"] + 0.02
    assert found["gap"] <= 0.005


@pytest.mark.parametrize(
    ("name", "cost"),
    [("chen-totals", 615_500), ("ko-published", 384_767.81), ("ashayeri", 61_198_930)],
)
def test_the_papers_workbooks_give_the_papers_figures(name, cost):
    assert solve(WORKBOOKS / "papers" / f"{name}.xlsx")["total_cost"] == approx(cost, rel=1e-6)


@needs_shared
def test_a_site_may_be_called_na():
    found = solve(SHARED / "cases" / "nerd.xlsx")
    assert (found["total_cost"], found["open"]) == (approx(68_264.5), ["NA", "SP", "WO"])


@needs_shared
def test_a_published_front_is_found_whole():
    points = solve(SHARED / "cases" / "didactic1.xlsx", "pareto")["points"]
    rows = (SHARED / "cases" / "expected.csv").read_text().splitlines()
    published = next(row for row in rows if row.startswith("didactic1")).split(",")[3]
    assert (
        "; ".join("{Cost:.0f} {Emissions:.0f}".format(**p["objectives"]) for p in points)
        == published
    )


@needs_shared
def test_service_parts_at_the_papers_size():
    found = solve(SHARED / "cases" / "service-parts-full.xlsx")
    assert (found["status"], found["total_cost"]) == ("optimal", approx(65_228_123.29, rel=1e-6))


@needs_shared
@pytest.mark.slow
def test_robust_service_parts_at_the_papers_size():
    found = solve(SHARED / "cases" / "service-parts-full.xlsx", "robust")
    assert (found["status"], len(found["scenarios"])) == ("optimal", 24)
    assert found["max_regret"] == approx(87_723.38, abs=200)


PUBLIC = instances.published_optima() if SHARED.is_dir() else {("", "", ""): 0}
LONG = ("capc", "p56", "MP1")


@needs_shared
@pytest.mark.parametrize(
    "key",
    [slow_if("_" in k[1] or k[1] in LONG, k) for k in PUBLIC],
    ids="-".join,
)
def test_public_instances_reach_their_published_optima_through_workbooks(key, tmp_path):
    frames = instances.public_instance(*key)
    rows = {
        name: [list(f), *f.astype(object).where(f.notna(), None).to_numpy().tolist()]
        for name, f in frames.items()
    }
    found = solve(write(rows, tmp_path / "instance.xlsx"))
    assert (found["status"], found["total_cost"]) == ("optimal", approx(PUBLIC[key], rel=2e-6))
