"""A baseline is of use only if it solves the same problem."""

import math

import pandas as pd
import pytest
from pytest import approx

from benchmarks import baselines, instances
from benchmarks.plain import Plain
from benchmarks.tables import multiplied
from tests.helpers import case, frames


def optimum(formulation, network):
    program, objective = formulation(network)
    return program.minimize(objective, 1e-7)


def test_the_compact_collection_formulation_has_the_known_optimum():
    network = frames(case("collection-repair"))
    volumes = network["Volumes"]
    likely = volumes["Returns"]
    mean = (
        volumes.get("Low returns", likely) + 4 * likely + volumes.get("High returns", likely)
    ) / 6
    network["Volumes"] = pd.DataFrame({"Node": volumes["Node"], "Returns": mean})
    assert optimum(baselines.compact_collection, network) == approx(3_999_369.67)


@pytest.mark.parametrize("formulation", [baselines.compact_two_stage, baselines.plain])
def test_a_two_stage_file_is_read_and_solved(formulation, tmp_path):
    folder = tmp_path / "benchmarks" / "two-stage"
    folder.mkdir(parents=True)
    # Both plants are needed. The second depot costs 20, and serves each customer at 1 and 2.
    (folder / "PSC1-C1-50.txt").write_text("2 2 2  4 6  7 100 7 200  1 2 3 4  10 90 10 20  5 5 1 2")
    cost = 300 + 20 + (7 * 2 + 3 * 4) + (4 * 1 + 6 * 2)
    assert optimum(formulation, instances.two_stage(1, tmp_path)) == approx(cost)


def test_multiplying_twice_keeps_names_apart_and_the_volume_whole():
    network = instances.repair_centers(3, 4)
    larger = multiplied(multiplied(network, 2), 2)
    assert larger["Volumes"]["Node"].nunique() == 16
    assert larger["Volumes"]["Returns"].sum() == approx(network["Volumes"]["Returns"].sum())
    assert Plain(larger).solve() < math.inf
