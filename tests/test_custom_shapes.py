"""The shapes on the page of the model custom, and its own result sheets."""

import re

import pytest
from pytest import approx

import xlrl
from tests.helpers import frames
from tests.test_docs import PAGES, tables

SHAPES = re.split(r"^### ", PAGES["docs/models/custom.md"], flags=re.M)[1:]


def solved(shape):
    rows = dict(zip(("Nodes", "Volumes", "Processes", "Transport"), tables(shape), strict=True))
    return xlrl.solve(frames(rows | {"Settings": [["Setting", "Value"], ["Model", "custom"]]}))


@pytest.mark.parametrize("number", range(3))
def test_each_shape_costs_what_the_page_says(number):
    result = solved(SHAPES[number])
    assert result.total_cost == approx(float(re.search(r"total is (\d+)", SHAPES[number])[1]))
    assert all("free to use" in problem.message for problem in result.problems)
    assert result.tables["customers"]["Cost to serve"].tolist() == approx([result.total_cost])


def test_the_material_of_the_loop_is_accounted_for():
    found = {name: table.fillna(0).round(6) for name, table in solved(SHAPES[2]).tables.items()}
    assert found["processes"].to_numpy().tolist() == [
        ["Suds", "Washer", "Wash", 100, "Dirty crate", 100, 0],
        ["Suds", "Washer", "Wash", 0, "Crate", 0, 90],
        ["Works", "Plant", "Make", 10, "Crate", 0, 10],
    ]
    assert found["balance"].to_numpy().tolist() == [
        ["Dirty crate", 100, 0, 100, 0, 0],
        ["Crate", 0, 100, 0, 0, 100],
    ]
    assert found["material"].to_numpy().tolist() == [
        ["Crate", "Delivered", "Customers (Shop)", 100, 1]
    ]
